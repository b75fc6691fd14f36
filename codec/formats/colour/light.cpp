#include "codec/formats/colour/light.h"

#include <algorithm>

namespace tessera::formats {
namespace {

constexpr int kSignalSteps = 4096;

// BT.2100 table 4, in cd/m².
double pq_light(double signal) {
  const double root = std::pow(signal, 1 / 78.84375);
  const double ratio = std::max(root - 0.8359375, 0.0) / (18.8515625 - 18.6875 * root);
  return 10000 * std::pow(ratio, 1 / 0.1593017578125);
}

// BT.2100 table 5: the scene's light, from 0 to 1.
double hlg_light(double signal) {
  if (signal <= 0.5) return signal * signal / 3;
  return (std::exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

}  // namespace

HdrLight::HdrLight(Cicp space) : hlg_(space.transfer == Cicp::kHlg), linear_(kSignalSteps) {
  for (int i = 0; i < kSignalSteps; ++i) {
    const double signal = i / (kSignalSteps - 1.0);
    linear_[i] = static_cast<float>(hlg_ ? hlg_light(signal) : pq_light(signal) / kReferenceWhite);
  }
}

}  // namespace tessera::formats
