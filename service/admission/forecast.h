#pragma once

#include <chrono>
#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

namespace tessera::service {

// Foresees how long a request will wait, so that one whose turn can't come in time is refused at
// once. It has no model of cost. It times the jobs of each kind for as long as any request of that
// kind is in the server, and until one has finished, a running one's age is the least they take.
class Forecast {
  struct Kind;

 public:
  using Time = std::chrono::steady_clock::time_point;

  // One request. Like a Ticket, it belongs to one thread.
  class Entry {
   public:
    // Requests are of one kind if their targets differ only in digits and their uploads are of one
    // size class.
    Entry(Forecast& forecast, std::string_view target, size_t upload_bytes);
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;
    ~Entry();

    void set_waiting(bool waiting) { waiting_ = waiting; }
    void start(Time now);
    void finish(Time now);

    // For the older requests that are waiting. It errs on the short side.
    std::chrono::duration<double> expected_wait(Time now);

   private:
    void stop_running();

    Forecast& forecast_;
    std::shared_ptr<Kind> kind_;
    bool waiting_ = false;
    std::optional<double> started_;
  };

 private:
  double share_at(Time now);

  std::vector<Entry*> entries_;  // oldest first
  size_t running_ = 0;
  // Seconds of the whole server that a job running all along would have had: a clock that goes at
  // half speed while two jobs run. Measured by it, the jobs in a queue add up to its wait.
  double share_ = 0;
  Time read_at_;
};

}  // namespace tessera::service
