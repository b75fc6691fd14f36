#pragma once

#include <cstddef>
#include <functional>
#include <vector>

#include "service/admission/fair_queue.h"

namespace tessera::service {

class Admission;

// One request's share of the memory budget, from its upload to its last unsent byte. Destroying
// it gives everything back.
class Ticket {
 public:
  enum class Verdict { kGranted, kWaiting, kShed };

  // `on_verdict` is called when a wait ends. It must not call back into the admission.
  Ticket(Admission& admission, std::function<void()> on_verdict);
  Ticket(const Ticket&) = delete;
  Ticket& operator=(const Ticket&) = delete;
  ~Ticket();

  // How a transfer is going.
  struct Progress {
    size_t remaining = 0;
    bool lagging = false;  // at its present speed, it won't end soon
  };

  // Each of these three asks for the upload's room to be `bytes` in all, which the budget must be
  // able to hold. The first is for the opening of an upload of `length`, which shows its speed.
  void ask_to_open(size_t bytes, size_t length);
  // For what will arrive briskly.
  void ask_for_upload(size_t bytes);
  // For a little more than has arrived. The wait may last until other uploads have ended.
  void ask_for_step(size_t bytes, size_t remaining);
  void shrink_upload(size_t bytes);
  // A slow transfer won't end soon, so others go on alongside it. If it lags, it may be shed.
  void set_slow(bool slow);
  void note_progress(Progress progress);
  // For one that has waited a while: slow transfers beyond their share are shed to let it in.
  void press() const;
  // Asks for a worker and for memory, which with the upload the budget must be able to hold.
  void ask_to_run(size_t memory_bytes, size_t pixels);
  // Stops waiting, and gives back the worker, the working memory and the upload.
  void keep_only_reply(size_t bytes);
  void shrink_reply(size_t bytes);

  Verdict verdict() const { return verdict_; }
  size_t upload_bytes() const { return upload_; }
  // The job may run, but on the express thread: every worker has a far larger one.
  bool express() const { return express_; }

 private:
  friend class Admission;

  size_t held() const { return upload_ + working_; }
  void wait_for_upload(size_t bytes);

  Admission& admission_;
  std::function<void()> on_verdict_;
  Verdict verdict_ = Verdict::kGranted;
  size_t upload_ = 0;
  size_t working_ = 0;  // the job's memory, and then the reply's
  size_t wanted_ = 0;   // beyond those, while waiting
  size_t length_ = 0;   // of the whole upload
  size_t cost_ = 0;     // a stand-in for the job's time
  Progress progress_;
  bool express_ = false;
  bool opening_ = false;  // it holds, or wants, only the opening of its upload
  bool stepped_ = false;
  bool slow_ = false;
};

// Decides which uploads are read and which jobs run, so that what they hold together stays within
// the budget. It has no clock and no lock: one thread owns it and all its tickets.
class Admission {
 public:
  struct Limits {
    size_t budget = 0;
    size_t workers = 1;
    size_t max_waiting = 0;
  };

  explicit Admission(Limits limits) : limits_(limits) {}

  size_t budget() const { return limits_.budget; }
  size_t held() const { return uploads_ + working_; }
  size_t running() const { return running_.size(); }
  size_t waiting() const { return queued() + growing_.size(); }

 private:
  friend class Ticket;

  void hold(Ticket& ticket, size_t upload, size_t working);
  void decide(Ticket& ticket, Ticket::Verdict verdict);
  void leave_queues(Ticket& ticket);

  void dispatch();
  bool start_one_job();
  bool admit_one_upload(FairQueue<Ticket>& queue);
  void shed();

  size_t queued() const { return opening_.size() + arriving_.size() + ready_.size(); }
  bool fits(size_t bytes) const { return held() + bytes <= limits_.budget; }
  bool may_pass(const Ticket& job, const Ticket& first) const;
  bool may_go_express(const Ticket& job) const;
  bool has_room_for_upload(const Ticket& ticket) const;
  Ticket* deadlock_victim() const;

  // In slow_transfers.cpp.
  size_t slow_share() const;
  size_t held_by_slow() const;
  bool kept_out_by_slow(const Ticket& ticket) const;
  void grow_uploads();
  std::vector<Ticket*> uploads_to_finish(size_t room) const;
  void make_room_for(const Ticket& waiter);

  const Limits limits_;
  size_t uploads_ = 0;
  size_t working_ = 0;
  std::vector<Ticket*> tickets_;  // oldest first
  FairQueue<Ticket> opening_;     // hold nothing, and want room for an opening
  FairQueue<Ticket> arriving_;    // want room for a brisk upload
  std::vector<Ticket*> growing_;  // hold part of an upload, and want a step more
  FairQueue<Ticket> ready_;       // hold an upload, and want to run
  std::vector<Ticket*> running_;
};

}  // namespace tessera::service
