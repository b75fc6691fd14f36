#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "codec/base/error.h"
#include "codec/image/image.h"
#include "codec/metrics/fidelity.h"

namespace tessera {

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
  double queue = 0;  // for a caller to fill in, if the task had to wait
  double decode = 0;
  double encode = 0;
  double verify = 0;

  double total() const { return queue + decode + encode + verify; }
};

// What another decoder made of the result.
struct CrossCheck {
  std::string reference;  // such as "libjpeg-turbo 2.1.5"
  bool ok = false;
  int max_difference = 0;
  std::string problem;  // why it isn't ok
};

// Something to show while the result loads.
struct Placeholder {
  Bytes thumbhash;
  std::array<uint8_t, 3> colour = {};  // the mean, in sRGB
};

// The account of a result.
struct Report {
  InputReport input;
  OutputReport output;
  std::optional<metrics::Fidelity> fidelity = {};
  std::optional<CrossCheck> cross_check = {};
  std::optional<BitsReport> bits = {};
  Timing timing = {};
  Warnings warnings = {};
  std::optional<Placeholder> placeholder = {};
};

}  // namespace tessera
