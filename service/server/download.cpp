#include "service/server/download.h"

namespace tessera::service {
namespace {

constexpr size_t kSmallestDiscard = 256 * kKiB;

}  // namespace

Download::Download(const Config& config, Connection& connection, Turn& turn,
                   std::span<uint8_t> body)
    : connection_(connection),
      turn_(turn),
      pace_(config.send_timeout, config.min_rate),
      body_(body) {}

Task<> Download::send(std::string_view head) {
  const Connection::OnWait on_wait = std::bind_front(&Download::note_unsent, this);
  try {
    const bool sent = co_await connection_.send(head, body_, pace_, on_wait);
    if (!sent) throw Refusal(408, "send_timeout", "The client stopped reading its reply.");
  } catch (const Refusal&) {
    connection_.abandon_unsent();
    throw;
  }
}

Clock::time_point Download::note_unsent(size_t unsent) {
  turn_.throw_if_shed();
  const size_t sent = body_.size() - unsent;
  // The first write only fills the kernel's buffer, whatever the client's speed.
  speed_.note(sent - std::exchange(sent_, sent).value_or(sent));
  if (!speed_.reading_due()) return speed_.next_reading();
  if (sent - discarded_ >= kSmallestDiscard) {
    discard_pages(body_.first(sent));
    discarded_ = sent;
    turn_.ticket().shrink_reply(unsent);
  }
  turn_.ticket().note_progress({unsent, speed_.lags(unsent)});
  turn_.ticket().set_slow(true);
  return speed_.next_reading();
}

}  // namespace tessera::service
