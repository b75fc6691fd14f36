#include "service/admission/admission.h"

#include <algorithm>
#include <utility>

namespace tessera::service {
namespace {

using Verdict = Ticket::Verdict;

// Uploads of like size that aren't being worked on yet may take this part of the budget.
constexpr size_t kReadAheadDivisor = 8;
// And the openings of uploads of like size, this part.
constexpr size_t kOpeningsDivisor = 32;
// How many times a job's cost every worker's job must be, for it to take the express thread.
constexpr size_t kExpressRatio = 8;

}  // namespace

Ticket::Ticket(Admission& admission, std::function<void()> on_verdict)
    : admission_(admission), on_verdict_(std::move(on_verdict)) {
  admission_.tickets_.push_back(this);
}

Ticket::~Ticket() {
  std::erase(admission_.tickets_, this);
  keep_only_reply(0);
}

void Ticket::wait_for_upload(size_t bytes) {
  verdict_ = Verdict::kWaiting;
  wanted_ = bytes - upload_;
  length_ = std::max(length_, bytes);
  admission_.dispatch();
}

void Ticket::ask_to_open(size_t bytes, size_t length) {
  opening_ = true;
  length_ = length;
  admission_.opening_.push(this, length);
  wait_for_upload(bytes);
}

void Ticket::ask_for_upload(size_t bytes) {
  admission_.arriving_.push(this, std::max(length_, bytes));
  wait_for_upload(bytes);
}

void Ticket::ask_for_step(size_t bytes, size_t remaining) {
  opening_ = false;
  stepped_ = true;
  progress_.remaining = remaining;
  admission_.growing_.push_back(this);
  wait_for_upload(bytes);
}

void Ticket::shrink_upload(size_t bytes) {
  if (bytes >= upload_) return;
  admission_.hold(*this, bytes, 0);
  admission_.dispatch();
}

void Ticket::set_slow(bool slow) {
  if (std::exchange(slow_, slow) != slow) admission_.dispatch();
}

void Ticket::note_progress(Progress progress) {
  if (std::exchange(progress_, progress).lagging != progress.lagging) admission_.dispatch();
}

void Ticket::press() const {
  if (verdict_ == Verdict::kWaiting && !slow_) admission_.make_room_for(*this);
}

void Ticket::ask_to_run(size_t memory_bytes, size_t pixels) {
  opening_ = false;
  progress_ = {};
  verdict_ = Verdict::kWaiting;
  wanted_ = memory_bytes;
  cost_ = memory_bytes + pixels;  // a thumbnail needs little memory, but every pixel is read
  admission_.ready_.push(this, cost_);
  admission_.dispatch();
}

void Ticket::keep_only_reply(size_t bytes) {
  admission_.leave_queues(*this);
  verdict_ = Verdict::kGranted;
  opening_ = stepped_ = false;
  std::erase(admission_.running_, this);
  admission_.hold(*this, 0, bytes);
  admission_.dispatch();
}

void Ticket::shrink_reply(size_t bytes) {
  if (bytes >= working_) return;
  admission_.hold(*this, upload_, bytes);
  admission_.dispatch();
}

void Admission::hold(Ticket& ticket, size_t upload, size_t working) {
  uploads_ += upload - std::exchange(ticket.upload_, upload);
  working_ += working - std::exchange(ticket.working_, working);
}

void Admission::decide(Ticket& ticket, Verdict verdict) {
  leave_queues(ticket);
  ticket.verdict_ = verdict;
  ticket.on_verdict_();
}

void Admission::leave_queues(Ticket& ticket) {
  opening_.remove(&ticket);
  arriving_.remove(&ticket);
  std::erase(growing_, &ticket);
  ready_.remove(&ticket);
}

// What already holds memory goes first, because finishing it is what frees memory.
void Admission::dispatch() {
  grow_uploads();
  while (start_one_job()) {
  }
  while (admit_one_upload(arriving_) || admit_one_upload(opening_)) {
  }
  shed();
}

bool Admission::start_one_job() {
  const size_t busy_workers = std::count_if(running_.begin(), running_.end(),
                                            [](const Ticket* job) { return !job->express_; });
  const bool express = busy_workers >= limits_.workers;
  for (const auto& entry : ready_) {
    Ticket& job = *entry.item;
    if (!fits(job.wanted_) || (express && !may_go_express(job))) continue;
    if (&job != ready_.front() && !may_pass(job, *ready_.front())) continue;
    job.express_ = express;
    ready_.serve(&job);
    running_.push_back(&job);
    hold(job, job.upload_, job.wanted_);
    decide(job, Verdict::kGranted);
    return true;
  }
  return false;
}

// A job may go out of turn if that can't be what keeps the first one waiting.
bool Admission::may_pass(const Ticket& job, const Ticket& first) const {
  // Uploads are in its way. No more are let in, and running their jobs clears them.
  if (uploads_ + first.wanted_ > limits_.budget || kept_out_by_slow(first)) return true;

  const int first_class = size_class(first.wanted_);
  if (size_class(job.wanted_) >= first_class) return false;
  size_t smaller_jobs = job.wanted_;
  for (const Ticket* other : running_) {
    if (size_class(other->working_) < first_class) smaller_jobs += other->working_;
  }
  return uploads_ + smaller_jobs + first.wanted_ <= limits_.budget;
}

bool Admission::may_go_express(const Ticket& job) const {
  return std::all_of(running_.begin(), running_.end(), [&](const Ticket* other) {
    return !other->express_ && other->cost_ >= job.cost_ * kExpressRatio;
  });
}

bool Admission::admit_one_upload(FairQueue<Ticket>& queue) {
  int refused_class = size_class(SIZE_MAX) + 1;
  for (const auto& entry : queue) {
    Ticket& ticket = *entry.item;
    if (entry.flow >= refused_class) continue;
    if (has_room_for_upload(ticket)) {
      ticket.opening_ = &queue == &opening_;
      queue.serve(&ticket);
      hold(ticket, ticket.upload_ + ticket.wanted_, 0);
      decide(ticket, Verdict::kGranted);
      return true;
    }
    // Smaller uploads may pass one that only waits for its like, but not take the memory it needs.
    if (!fits(ticket.wanted_) && !kept_out_by_slow(ticket)) return false;
    refused_class = entry.flow;
  }
  return false;
}

bool Admission::has_room_for_upload(const Ticket& ticket) const {
  const size_t bytes = ticket.wanted_;
  if (!ready_.empty() && uploads_ + bytes + ready_.front()->wanted_ > limits_.budget &&
      !kept_out_by_slow(*ready_.front())) {
    return false;
  }
  const bool to_open = ticket.opening_ && ticket.upload_ == 0;
  size_t read_ahead = 0;
  for (const Ticket* other : tickets_) {
    const bool counts = other->working_ == 0 && !other->slow_ && other->opening_ == to_open &&
                        size_class(other->length_) <= size_class(ticket.length_) + 1;
    if (counts) read_ahead += other->upload_;
  }
  if (read_ahead >= limits_.budget / (to_open ? kOpeningsDivisor : kReadAheadDivisor)) return false;
  // Unless it is next, an upload leaves as much room as it takes, for smaller ones.
  return fits(read_ahead > 0 ? 2 * bytes : bytes);
}

void Admission::shed() {
  for (const FairQueue<Ticket>* queue : {&opening_, &arriving_, &ready_}) {
    while (queued() > limits_.max_waiting && !queue->empty()) {
      decide(*queue->back(), Verdict::kShed);
    }
  }
  if (Ticket* victim = deadlock_victim()) decide(*victim, Verdict::kShed);
}

// If all that holds memory is waiting for more, the youngest must give way.
Ticket* Admission::deadlock_victim() const {
  if (!running_.empty()) return nullptr;
  Ticket* youngest = nullptr;
  for (Ticket* ticket : tickets_) {
    if (ticket->held() == 0) continue;
    if (ticket->verdict_ != Verdict::kWaiting) return nullptr;
    youngest = ticket;
  }
  return youngest;
}

}  // namespace tessera::service
