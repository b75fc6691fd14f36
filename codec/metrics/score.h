#pragma once

#include <memory>

#include "codec/base/executor.h"
#include "codec/image/image.h"

// SSIMULACRA 2.1 (Jon Sneyers, Cloudinary), a score fitted to people's ratings: 50 is fair, 70 is
// good, 90 can't be told from the original, and 100 is identical. It has no lower bound. Samples
// are taken as sRGB.
namespace tessera::metrics {

// The score has no agreed meaning for an image with a shorter side.
inline constexpr int kLeastScoredSide = 128;

inline bool can_be_scored(Size size) {
  return size.width >= kLeastScoredSide && size.height >= kLeastScoredSide;
}

// Throws too_small_to_score unless an image of this size can_be_scored.
void require_scorable(Size size);

// Scores a decoded image band by band, so that it never has to exist whole. The result depends
// neither on the number of threads nor on how the rows are divided into bands.
class ScoreMeter {
 public:
  // `original` must outlive the meter. Throws kUnprocessable unless it can_be_scored.
  explicit ScoreMeter(ImageView original);
  ~ScoreMeter();

  // The next rows of the decoded image, any number of them. Grey may be compared with colour.
  void add_rows(ImageView decoded, const Executor& executor);

  // After the last row.
  double result() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

double measure_score(ImageView original, ImageView decoded, const Executor& executor);

// What a meter holds: about 300 bytes a column.
size_t score_memory(int width);

}  // namespace tessera::metrics
