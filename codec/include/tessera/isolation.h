#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

// Keeps a fault in a third-party decoder from harming the program. While an Isolation exists, each
// upload other than a JPEG or a PNM is read by a child process that sees that upload alone, and can
// do nothing but compute. The results are the same bytes. A child that fails costs its own call
// the Error `decoder_failed`.
namespace tessera {

// A child that ended without an answer.
struct DecoderFailure {
  // "crashed", "forbidden_call", "false_reply", "memory", "timeout", "killed", or "stopped" if the
  // executor no longer wanted the work.
  std::string_view cause;
  std::string detail;
};

struct IsolationSettings {
  // How long a child may take to read an upload's headers, and to decode it.
  std::chrono::milliseconds header_time = std::chrono::seconds(5);
  std::chrono::milliseconds decode_time = std::chrono::minutes(10);
  // No child gets more than this, whatever an upload's headers call for.
  size_t memory_limit = SIZE_MAX;
  // Called on the thread that the child worked for.
  std::function<void(const DecoderFailure&)> on_failure = {};
};

// There can be one at a time. It must outlive the tasks that are planned while it exists.
class Isolation {
 public:
  // What the waiting children and two that read headers take, beside any task's estimate.
  static constexpr size_t kStandingBytes = size_t{8} << 20;

  // Throws the Error `decoder_unavailable`, with the reason, if this system can't confine a child.
  explicit Isolation(IsolationSettings settings = {});
  ~Isolation();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// The children come from a second run of this program, so its main must call this first. In that
// run it never returns, and in any other it does nothing.
void serve_decoders_if_asked(int argc, char** argv);

}  // namespace tessera
