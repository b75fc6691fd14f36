#pragma once

#include "codec/metrics/score_tile.h"

// The numbers in the definition of SSIMULACRA 2.1.
namespace tessera::metrics {

// From an sRGB sample to light from 0 to 1.
const std::array<float, 256>& linear_light_table();

inline constexpr float kTaps[kBlurTaps] = {0.0094144F, 0.0360111F, 0.1093354F,
                                           0.2129286F, 0.2646211F, 0.2129286F,
                                           0.1093354F, 0.0360111F, 0.0094144F};
inline constexpr float kCones[3][3] = {
    {0.3F, 0.622F, 0.078F}, {0.23F, 0.692F, 0.078F}, {0.24342269F, 0.20476744F, 0.55180987F}};
inline constexpr float kConeBias = 0.00379307F;
inline constexpr float kRootOfConeBias = 0.15595420F;
inline constexpr float kLeastVariance = 0.0009F;

struct PlaneWeights {
  int scale;
  Opponent plane;
  std::array<double, kErrorMaps> of_mean;
  std::array<double, kErrorMaps> of_fourth_norm;
};

// The published weights, less those under 0.01, which together move a score by about 0.001.
inline constexpr PlaneWeights kScoreWeights[] = {
    {1, kX, {}, {1.1042, 0, 0}},
    {2, kX, {}, {1.8422, 11.4412, 0}},
    {3, kX, {}, {1.8788, 10.9491, 0}},
    {4, kX, {0, 0.9678, 0}, {0, 0.9982, 0}},
    {0, kY, {}, {7.4669, 0, 17.4458}},
    {1, kY, {}, {6.6837, 0, 1.0279}},
    {2, kY, {225.205, 0, 0}, {19.2132, 0, 0}},
    {3, kY, {176.393, 0, 0}, {24.433, 0.2852, 0}},
    {4, kY, {}, {34.7791, 44.8356, 0}},
    {3, kB, {}, {8.827, 23.1924, 0}},
    {4, kB, {95.108, 0.9864, 0.9834}, {0, 171.267, 0.9808}},
};

}  // namespace tessera::metrics
