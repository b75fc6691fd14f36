// The part of Admission that keeps slow uploads and slow readers from holding everyone's memory.

#include <algorithm>
#include <tuple>

#include "service/admission/admission.h"

namespace tessera::service {

size_t Admission::slow_share() const { return limits_.budget / 8 * 3; }

size_t Admission::held_by_slow() const {
  size_t bytes = 0;
  for (const Ticket* ticket : tickets_) bytes += ticket->slow_ ? ticket->held() : 0;
  return bytes;
}

// Whether it would lack room even if all the brisk requests were over.
bool Admission::kept_out_by_slow(const Ticket& ticket) const {
  return held_by_slow() + ticket.held() + ticket.wanted_ > limits_.budget;
}

// Any upload may grow into the first eighth of the share. If all went on from there, they would
// fill it with none complete, so the rest is for those nearest their end.
void Admission::grow_uploads() {
  if (growing_.empty()) return;
  size_t taken = 0;
  for (const Ticket* ticket : tickets_) {
    const bool awaits_job = ticket->stepped_ && ticket->working_ == 0;
    if (ticket->slow_ || awaits_job) taken += ticket->held();
  }
  const std::vector<Ticket*> finishing =
      uploads_to_finish(slow_share() - std::min(taken, slow_share()));
  for (Ticket* ticket : std::vector(growing_)) {
    const bool may_grow =
        taken + ticket->wanted_ <= slow_share() / 8 || std::ranges::count(finishing, ticket) > 0;
    if (!may_grow || !fits(ticket->wanted_)) continue;
    taken += ticket->wanted_;
    hold(*ticket, ticket->upload_ + ticket->wanted_, 0);
    decide(*ticket, Ticket::Verdict::kGranted);
  }
}

std::vector<Ticket*> Admission::uploads_to_finish(size_t room) const {
  std::vector<Ticket*> uploads;
  for (Ticket* ticket : tickets_) {
    if (ticket->stepped_ && ticket->progress_.remaining > 0) uploads.push_back(ticket);
  }
  std::ranges::stable_sort(uploads, {}, [](const Ticket* ticket) {
    return std::tuple(ticket->progress_.lagging, ticket->progress_.remaining);
  });
  size_t count = 0;
  for (; count < uploads.size() && uploads[count]->progress_.remaining <= room; ++count) {
    room -= uploads[count]->progress_.remaining;
  }
  // One goes on whatever its size, unless a complete one is about to free its part of the share.
  const bool freeing_soon = std::any_of(ready_.begin(), ready_.end(),
                                        [](const auto& entry) { return entry.item->stepped_; });
  if (count == 0 && !uploads.empty() && !freeing_soon) count = 1;
  uploads.resize(count);
  return uploads;
}

// Slow transfers pass their share only as replies, as uploads that began briskly, or as one very
// large upload. The largest give way first, which costs the fewest requests.
void Admission::make_room_for(const Ticket& waiter) {
  size_t slow = 0;
  std::vector<Ticket*> lagging;
  for (Ticket* ticket : tickets_) {
    if (!ticket->slow_ || ticket->verdict_ == Ticket::Verdict::kShed) continue;
    slow += ticket->held();
    if (ticket->progress_.lagging) lagging.push_back(ticket);
  }
  const size_t allowed = std::max(slow_share(), limits_.budget - waiter.held() - waiter.wanted_);
  std::ranges::stable_sort(lagging, {}, &Ticket::held);
  for (; !lagging.empty() && slow > allowed; lagging.pop_back()) {
    slow -= lagging.back()->held();
    decide(*lagging.back(), Ticket::Verdict::kShed);
  }
}

}  // namespace tessera::service
