#include "service/server/turn.h"

namespace tessera::service {
namespace {

// How often a waiting request looks whether its client is still there.
constexpr Duration kLookInterval = std::chrono::milliseconds(50);
// And how often it asks the forecast, or looks for its client if its upload is paused.
constexpr Duration kReviewInterval = std::chrono::milliseconds(250);
// How long a request waits before slow transfers must give way to it.
constexpr Duration kPatience = std::chrono::milliseconds(500);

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

void Turn::join_queue(std::string_view target, size_t length) {
  forecast_.emplace(server_.forecast, target, length);
}

Task<> Turn::wait_to_open(size_t bytes, size_t length) {
  if (bytes < length) {
    ticket_.ask_to_open(bytes, length);
  } else {
    ticket_.ask_for_upload(bytes);
  }
  return wait_for_verdict();
}

Task<> Turn::wait_for_upload_room(size_t bytes) {
  ticket_.ask_for_upload(bytes);
  return wait_for_verdict();
}

// The uploads that it waits for are as slow as itself, so --queue-timeout would be far too short.
// The bound is the longest that any one of them may take.
Task<bool> Turn::wait_for_step(size_t bytes, size_t remaining) {
  ticket_.ask_for_step(bytes, remaining);
  const bool must_wait = ticket_.verdict() == Ticket::Verdict::kWaiting;
  const Config& config = server_.config;
  const Clock::time_point until = Clock::now() + config.queue_timeout +
                                  std::chrono::seconds(config.max_upload / config.min_rate);
  while (ticket_.verdict() == Ticket::Verdict::kWaiting) {
    if (Clock::now() >= until) throw overloaded("slow uploads have filled their share of memory");
    co_await doze(until, kReviewInterval);
  }
  throw_if_shed();
  co_return must_wait;
}

void Turn::throw_if_shed() const {
  if (ticket_.verdict() != Ticket::Verdict::kShed) return;
  throw overloaded("other requests need the memory that this slow transfer holds");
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
  co_await wait_for_verdict();
  forecast_->start(Clock::now());
}

Task<> Turn::wait_for_verdict() {
  const Duration queued_before = queued_;
  const Clock::time_point start = Clock::now();
  const Clock::time_point until = start + server_.config.queue_timeout - queued_before;
  Clock::time_point next_review = start;
  forecast_->set_waiting(true);
  while (ticket_.verdict() == Ticket::Verdict::kWaiting) {
    const Clock::time_point now = Clock::now();
    if (now >= until) throw overloaded("this request waited for all of --queue-timeout");
    if (now >= next_review) {
      next_review = now + kReviewInterval;
      if (forecast_->expected_wait(now) > until - now) {
        throw overloaded("the requests ahead of this one will outlast --queue-timeout");
      }
      if (queued_ >= kPatience) ticket_.press();
    }
    co_await doze(until, kLookInterval);
    queued_ = queued_before + (Clock::now() - start);
  }
  forecast_->set_waiting(false);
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
    while (working_) co_await doze(deadline_, kLookInterval);
  } catch (...) {
    unwanted_ = true;
    throw;
  }
  if (failure_) std::rethrow_exception(failure_);
}

Task<> Turn::settle() {
  while (working_) co_await connection_.sleep_until(Clock::time_point::max());
}

void Turn::keep_only_reply(size_t bytes) {
  if (forecast_) {
    forecast_->set_waiting(false);
    forecast_->finish(Clock::now());
  }
  ticket_.keep_only_reply(bytes);
}

Executor Turn::executor() {
  return Executor(ticket_.express() ? nullptr : &server_.workers,
                  [this] { return unwanted_.load(std::memory_order_relaxed); });
}

Task<> Turn::doze(Clock::time_point until, Duration longest) {
  if (server_.phase == Phase::kAborting) throw draining_refusal();
  if (Clock::now() >= deadline_) {
    throw Refusal(503, "deadline_exceeded",
                  "The result wasn't ready within --deadline. Try again, or ask for less work: a "
                  "lower effort or a smaller size.");
  }
  connection_.throw_if_client_gone();
  return connection_.sleep_until(std::min({until, deadline_, Clock::now() + longest}));
}

}  // namespace tessera::service
