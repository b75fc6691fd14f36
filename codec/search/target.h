#pragma once

#include <vector>

#include "codec/base/error.h"
#include "codec/search/metric.h"

namespace tessera::search {

struct Floor {
  const Metric* metric = nullptr;
  double least = 0;
};

// With a floor the result is the smallest that meets every bound. With max_bytes alone it is the
// best that fits.
struct Target {
  std::optional<size_t> max_bytes = {};
  std::vector<Floor> floors = {};
  size_t added_bytes = 0;  // metadata that the caller will add, counted against max_bytes

  bool has_floor() const { return !floors.empty(); }
};

// Absent if the settings set no bound.
std::optional<Target> target_of(const Settings& settings);

// Throws kInvalidArgument for an image that is too small for a floor's metric.
void check_measurable(const Target& target, Size size);

// Where to start with nothing known of the image.
SearchStart first_guess(const Target& target);

// The height of the bands in a sample that every floor's metric can stand.
int sample_band_rows(const Target& target);

// What the floors' meters hold.
size_t meters_memory(const Target& target, int width);

// How an encoding fares.
struct Standing {
  double bytes = 0;            // with the metadata
  std::vector<double> scores;  // one for each floor
};

// How far over the floors it is, or with none over the byte limit, in units of the tolerance.
double excess_of(const Standing& standing, const Target& target);

// The error target_unreachable, which names each bound that is missed with the value that is met.
// Absent if every bound is met.
std::optional<Error> shortfall_of(const Standing& standing, const Target& target);

}  // namespace tessera::search
