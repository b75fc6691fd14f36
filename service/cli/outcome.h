#pragma once

#include <optional>
#include <string>

#include "codec/base/error.h"

namespace tessera::service {

// What became of one input, or in a dry run what would.
struct Outcome {
  enum class Status { kWritten, kCopied, kUnchanged, kVerified, kSkipped, kFailed };

  Status status;
  std::string reason = {};
  std::string output = {};                  // its path, if there is one
  std::optional<size_t> output_bytes = {};  // in a dry run, known only for the sample
  size_t input_bytes = 0;
  bool is_photo = false;  // if it was copied, that is because its result would be larger
  Warnings warnings = {};
  std::string report = {};  // the operation's own, as JSON
};

inline Outcome skipped(std::string reason) {
  return {Outcome::Status::kSkipped, std::move(reason)};
}

inline Outcome failed(std::string reason) { return {Outcome::Status::kFailed, std::move(reason)}; }

}  // namespace tessera::service
