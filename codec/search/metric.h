#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "codec/base/executor.h"
#include "codec/search/position.h"
#include "tessera/settings.h"

namespace tessera::search {

// Scores a decoded image against its original, a band at a time.
class Meter {
 public:
  virtual ~Meter() = default;
  virtual void add_rows(ImageView decoded, const Executor& executor) = 0;
  // After the last row. Higher is better.
  virtual double score() const = 0;
};

// A score for two pictures, on which a request can set a floor.
struct Metric {
  std::string_view setting;  // the name of `floor`
  std::optional<double> Settings::*floor;
  int least_side = 1;
  int places = 2;  // after the point, in a message

  // A scale on which the score rises about evenly with the search's position, and how far over a
  // floor a result may land on it.
  double (*straightened)(double score);
  double (*tolerance)(double floor);
  // Optional. Where an ordinary photo reaches a floor.
  SearchStart (*guess)(double floor) = nullptr;

  // The least height of a band that scores much as it does within its image.
  int band_rows = 16;

  // With `seam_rows`, the image is made of separate bands of that height, and a meter may leave out
  // where they meet. The original must outlive the meter.
  std::unique_ptr<Meter> (*meter)(ImageView original, int seam_rows);
  size_t (*meter_memory)(int width);
};

std::span<const Metric> all_metrics();

}  // namespace tessera::search
