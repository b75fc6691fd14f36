#include "service/server/turn.h"

namespace tessera::service {
namespace {

// How often a waiting request looks whether its client is still there.
constexpr Duration kLookInterval = std::chrono::milliseconds(50);

Refusal overloaded(const std::string& cause) {
  return {503, "overloaded", "The server is busy: " + cause + ". Try again after Retry-After."};
}

}  // namespace

Refusal draining_refusal() {
  return {503, "draining", "The server is shutting down. Try again, to reach another replica."};
}

Turn::Turn(ServerState& server, Connection& connection)
    : server_(server),
      connection_(connection),
      ticket_(server.admission, [&connection] { connection.wake(); }) {}

Task<> Turn::wait_for_upload_room(size_t bytes) {
  ticket_.ask_for_upload(bytes);
  return wait_for_verdict();
}

void Turn::note_upload_complete() { deadline_ = Clock::now() + server_.config.deadline; }

Task<> Turn::wait_for_worker(const api::Job& job) {
  const size_t needed = job.memory_bytes + ticket_.upload_bytes();
  if (needed > server_.admission.budget()) {
    throw Refusal(413, "too_large_for_memory",
                  "This request needs about " + std::to_string(needed / kMiB + 1) +
                      " MiB, and this server has " +
                      std::to_string(server_.admission.budget() / kMiB) +
                      " MiB for requests. Send a smaller image, or raise --memory-limit.");
  }
  ticket_.ask_to_run(job.memory_bytes, job.pixels);
  return wait_for_verdict();
}

Task<> Turn::wait_for_verdict() {
  const Duration queued_before = queued_;
  const Clock::time_point start = Clock::now();
  const Clock::time_point until = start + server_.config.queue_timeout - queued_before;
  while (ticket_.verdict() == Ticket::Verdict::kWaiting) {
    if (Clock::now() >= until) throw overloaded("this request waited for all of --queue-timeout");
    co_await doze(until);
    queued_ = queued_before + (Clock::now() - start);
  }
  if (ticket_.verdict() == Ticket::Verdict::kShed) throw overloaded("its queue is full");
}

Task<> Turn::run_on(ThreadPool& pool, std::function<void()> work) {
  pool.post([this, work = std::move(work)] {
    try {
      work();
    } catch (...) {
      failure_ = std::current_exception();
    }
    connection_.wake_after([this] { working_ = false; });
  });
  working_ = true;
  return wait_for_work();
}

Task<> Turn::wait_for_work() {
  try {
    while (working_) co_await doze(deadline_);
  } catch (...) {
    unwanted_ = true;
    throw;
  }
  if (failure_) std::rethrow_exception(failure_);
}

Task<> Turn::settle() {
  while (working_) co_await connection_.sleep_until(Clock::time_point::max());
}

Executor Turn::executor() {
  return Executor(ticket_.express() ? nullptr : &server_.workers,
                  [this] { return unwanted_.load(std::memory_order_relaxed); });
}

Task<> Turn::doze(Clock::time_point until) {
  if (server_.phase == Phase::kAborting) throw draining_refusal();
  if (Clock::now() >= deadline_) {
    throw Refusal(503, "deadline_exceeded",
                  "The result wasn't ready within --deadline. Try again, or ask for less work: a "
                  "lower effort or a smaller size.");
  }
  connection_.throw_if_client_gone();
  return connection_.sleep_until(std::min({until, deadline_, Clock::now() + kLookInterval}));
}

}  // namespace tessera::service
