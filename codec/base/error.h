#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace tessera {

// What a caller can do about a failure. The API maps each kind to a status.
enum class ErrorKind {
  kInvalidArgument,  // the request is wrong
  kTooLarge,         // over a stated limit
  kUnsupported,      // not something that we read
  kUnprocessable,    // damaged input, or a target that nothing meets
  kCancelled,        // the executor said stop
  kInternal,         // our fault, such as a failed cross-check
};

// The one exception type. `code` is a stable snake_case name; what() gives the cause and the way
// out.
class Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, const char* code, const std::string& detail)
      : std::runtime_error(detail), kind_(kind), code_(code) {}

  ErrorKind kind() const { return kind_; }
  const char* code() const { return code_; }

 private:
  ErrorKind kind_;
  const char* code_;  // a literal
};

inline Error damaged_image(const std::string& detail) {
  return {ErrorKind::kUnprocessable, "damaged_image", detail};
}

inline Error unsupported_format(const std::string& detail) {
  return {ErrorKind::kUnsupported, "unsupported_format", detail};
}

inline Error invalid_option(const std::string& detail) {
  return {ErrorKind::kInvalidArgument, "invalid_option", detail};
}

// Something that the result lacks or changes although nobody asked for that.
struct Warning {
  std::string code;
  std::string detail;
};

using Warnings = std::vector<Warning>;

}  // namespace tessera
