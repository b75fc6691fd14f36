#pragma once

#include <vector>

#include "tools/fit_model/butteraugli.h"

// Both metrics are put in one unit: the log of the bytes that it would take to make up for them.
// Lower is better.
namespace tessera::fit {

// With this share the two come out about equally far ahead of jpegli.
inline constexpr double kButteraugliShare = 0.58;

double butteraugli_loss(ImageView original, ImageView decoded);
double score_loss(ImageView original, ImageView decoded);

// The two, in their shares.
double combined_loss(ImageView original, ImageView decoded);

// Where in a picture the combined loss comes from. The sides must be whole cells.
class LossMap {
 public:
  static constexpr int kCell = 32;

  LossMap(ImageView original, ImageView decoded);

  // What each cell adds to the loss, beyond what it adds in a similar encoding of the picture.
  Plane excess_over(const LossMap& other) const;

  // Each metric is a weighted sum of norms of error maps.
  struct Norm {
    double weight;
    int power;
    Plane cells;  // their parts of the mean of that power
  };

 private:
  std::vector<Norm> butteraugli_;
  std::vector<Norm> score_;
};

}  // namespace tessera::fit
