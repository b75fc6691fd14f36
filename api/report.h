#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "codec/base/error.h"
#include "codec/image/image.h"
#include "codec/jpeg/review.h"

namespace tessera::api {

// Sizes are as displayed.
struct InputReport {
  std::string format;
  Size size;
  size_t bytes = 0;
};

using ReportValue = std::variant<bool, int64_t, double, std::string>;
using ReportFields = std::vector<std::pair<std::string, ReportValue>>;

struct OutputReport {
  std::string codec;
  Size size;
  int channels = 0;
  size_t bytes = 0;
  ReportFields details = {};  // the codec's own, such as quality
};

using BitCounts = std::vector<std::pair<std::string, uint64_t>>;

// The counts add up to eight times the stream's size.
struct BitsReport {
  BitCounts shared;
  std::vector<std::pair<std::string, BitCounts>> channels;
};

// In milliseconds.
struct Timing {
  double queue = 0;
  double decode = 0;
  double encode = 0;
  double verify = 0;

  double total() const { return queue + decode + encode + verify; }
};

// Charges each stretch of a job to a stage: `timing.decode += watch.lap()`.
class Stopwatch {
 public:
  double lap() {
    const auto start = std::exchange(last_, std::chrono::steady_clock::now());
    return std::chrono::duration<double, std::milli>(last_ - start).count();
  }

 private:
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

struct Report {
  InputReport input;
  OutputReport output;
  std::optional<metrics::Fidelity> fidelity = {};
  std::optional<jpeg::CrossCheck> cross_check = {};
  std::optional<BitsReport> bits = {};
  Timing timing = {};
  Warnings warnings = {};
};

// Adds larger_than_input if that is so.
void warn_if_larger(Report& report);

// Throws crosscheck_failed unless the check passed or wasn't made.
void require_passed(const std::optional<jpeg::CrossCheck>& check);

// One line of ASCII JSON.
std::string report_text(const Report& report);

// The same, with warnings shortened until it is under 2 KB, or 3.5 KB if it has `bits`.
std::string report_header(const Report& report);

}  // namespace tessera::api
