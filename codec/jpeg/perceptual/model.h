#pragma once

#include <array>

#include "codec/jpeg/encoder/lightness.h"

namespace tessera::jpeg {

// What a block's surroundings say about how visible an error in it is.
enum Feature {
  kActivity,         // the log of the luma's variance within quarter blocks
  kActivitySquared,  //
  kCalmest,          // the same in the calmest quarter, which tells an edge from a texture
  kNearbyActivity,   // over the whole MCU
  kFullness,         // the log of the error that plain rounding would leave in the block itself
  kBrightness,
  kBrightnessSquared,
  kBlueness,
  kRedness,
  kFeatureCount,
};

using FeatureWeights = std::array<float, kFeatureCount>;

// Curves over frequency are given at these distances from DC, and are straight in between.
inline constexpr std::array<float, 7> kKnots = {0, 1, 2, 3, 4.5F, 6.5F, 10};

// Sizes and weights are base-2 logarithms.
struct ChannelModel {
  std::array<float, kKnots.size()> steps;  // at a coarseness of 0
  std::array<float, 3> growth;             // of the step with coarseness: at DC, 1 and 10
  float diagonal;                          // added to the steps of diagonal frequencies
  float vertical;                          // added to vertical ones, and taken from horizontal
  float busy_tilt;                         // added to high frequencies for a busy image
  float busy_shift;                        // added to every step for a busy image
  float following;              // taken from every step for an image whose blocks weigh much
  float dc_pull;                // how far a DC step moves to reach 8
  std::array<float, 3> worth;   // in bits, of an error of one step: at 1, 3 and 10
  float worth_growth;           // with coarseness
  float keep_bonus;             // in bits: blur looks worse than noise of equal energy
  FeatureWeights low_masking;   // added to the worth at the lowest frequency
  FeatureWeights high_masking;  // and at the highest
  float centring;               // the share of an image's mean masking that is undone
  float snap_offset;            // rounds a step to a multiple of a source's
};

// Every fitted constant of the balanced and max efforts. tools/fit_model makes them.
struct PerceptualModel {
  std::array<ChannelModel, 3> channels;  // Y, Cb and Cr
  Lightness lightness;
  float sharpening;                  // how much of chroma upsampling's blur is undone ahead
  float source_sharpening;           // the same where the pixels were themselves upsampled
  float full_chroma_step;            // added to chroma steps for each axis not subsampled
  float full_chroma_threshold;       // the loss from 4:2:0 above which 4:4:4 is chosen
  std::array<float, 4> calibration;  // coarseness by 1, libjpeg's, its square, and busyness
};

extern const PerceptualModel kFittedModel;

}  // namespace tessera::jpeg
