#pragma once

#include <atomic>
#include <exception>
#include <optional>

#include "api/operation.h"
#include "service/http/refusal.h"
#include "service/server/connection.h"
#include "service/server/state.h"

namespace tessera::service {

Refusal draining_refusal();

// One request's waits: for memory, for a worker, and for work on another thread. Each throws a
// Refusal when its time is up, or ClientGone.
class Turn {
 public:
  Turn(ServerState& server, Connection& connection);

  Ticket& ticket() { return ticket_; }
  Duration queued() const { return queued_; }

  // Before the first wait. These are what tell the forecast which requests are alike.
  void join_queue(std::string_view target, size_t length);
  // See Ticket for what each asks.
  Task<> wait_to_open(size_t bytes, size_t length);
  Task<> wait_for_upload_room(size_t bytes);
  // Returns whether it had to wait. That isn't time in the queue.
  Task<bool> wait_for_step(size_t bytes, size_t remaining);
  // During a slow transfer, whose memory another request may need.
  void throw_if_shed() const;

  // Starts the clock of --deadline.
  void note_upload_complete();
  Task<> wait_for_worker(const api::Job& job);

  // Runs `work` on the pool and rethrows what it throws. If the wait ends first, the work is told
  // to stop, and all that it uses must be kept until settle() has returned.
  Task<> run_on(ThreadPool& pool, std::function<void()> work);
  bool work_outstanding() const { return working_; }
  Task<> settle();
  // The job is over, or will never run.
  void keep_only_reply(size_t bytes);

  // For the work itself, once it has a worker.
  Executor executor();
  ThreadPool& pool() { return ticket_.express() ? server_.express : server_.workers; }

 private:
  Task<> wait_for_verdict();
  Task<> wait_for_work();
  Task<> doze(Clock::time_point until, Duration longest);

  ServerState& server_;
  Connection& connection_;
  Ticket ticket_;
  std::optional<Forecast::Entry> forecast_;
  Duration queued_{};
  Clock::time_point deadline_ = Clock::time_point::max();
  bool working_ = false;
  std::exception_ptr failure_;
  std::atomic<bool> unwanted_{false};
};

}  // namespace tessera::service
