#include "codec/isolation/row_outlet.h"

#include <algorithm>
#include <array>

namespace tessera::isolation {
namespace {

// Small enough to stay in the cache between the two copies.
constexpr size_t kParcelBytes = size_t{256} << 10;

}  // namespace

formats::RowOutlet outlet_through(Channel& channel) {
  return
      [&channel, sent = size_t{0}, tickets = std::array<Ticket, kSlots>()](ImageView rows) mutable {
        for (ByteSpan left = rows.samples(); !left.empty(); ++sent) {
          const ByteSpan parcel = left.first(std::min(left.size(), kParcelBytes));
          Ticket& last_use = tickets[sent % kSlots];
          channel.await(last_use);
          std::copy_n(parcel.data(), parcel.size(), channel.slot(sent));
          last_use =
              channel.post(Signal::kHasRows, {static_cast<uint64_t>(rows.channels), parcel.size()});
          left = left.subspan(parcel.size());
        }
      };
}

void RowReceiver::receive(Errand errand) {
  require(rows_ != nullptr, "rows that nobody asked for");
  require(errand.count > 0 && errand.count <= kParcelBytes, "rows outside the shared memory");
  rows_->add({channel_.slot(received_++), errand.count}, errand.subject);
}

}  // namespace tessera::isolation
