#include <cmath>
#include <fstream>
#include <iostream>

#include "tests/support/libjpeg_peer.h"
#include "tools/fit_model/model_source.h"
#include "tools/fit_model/stages.h"

namespace tessera::fit {

// Three qualities fix the parabola.
void calibrate(const Pictures& pictures, int rounds, const std::string& out) {
  constexpr double kDistortionPerDoubling = 0.45;
  constexpr std::array kQualities = {94, 75, 40};
  PerceptualModel model = jpeg::kFittedModel;
  std::mt19937 random(1);
  for (int round = 0; round < rounds; ++round) {
    std::array<double, 3> x{};
    std::array<double, 3> shift{};
    for (const Picture& picture : pictures) {
      const Picture crop = random_crop(picture, kCrop, random);
      for (size_t i = 0; i < 3; ++i) {
        const int quality = kQualities[i];
        x[i] = std::log2((quality < 50 ? 5000.0 / quality : 200 - 2 * quality) / 50);
        const double gap =
            log_distortion(crop, testing::libjpeg_encode(crop.pixels, {quality})) -
            log_distortion(crop, encode_with(crop, model, quality, jpeg::Subsampling::k420));
        shift[i] += gap / kDistortionPerDoubling / static_cast<double>(pictures.size());
      }
    }
    const double finer = (shift[0] - shift[1]) / x[0];
    const double square = ((shift[2] - shift[1]) / x[2] - finer) / (x[2] - x[0]);
    model.calibration[0] += shift[1];
    model.calibration[1] += finer - square * x[0];
    model.calibration[2] += square;
    std::ofstream(out) << model_source(model);
    std::cerr << "shifted by " << shift[0] << ", " << shift[1] << ", " << shift[2] << "\n";
  }
}

}  // namespace tessera::fit
