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
  kLowFullness,     // kFullness in the block's three lowest frequencies
  kMiddleFullness,  // and in the next eleven
  kLowEnergy,       // the log of all that those hold, in steps
  kMiddleEnergy,    //
  kContrast,        // the log of the squared differences from the four neighbours' means
  kLeastContrast,   // and from the nearest of them
  kWideContrast,    // the same in luma, between whole MCUs
  kSideActivity,    // the mean kActivity of the neighbours at hand
  kCalmestSide,     // and their least kCalmest
  kCoarseness,      // of the steps, which is the same for every block
  kFeatureCount,
};

using FeatureWeights = std::array<float, kFeatureCount>;

// A block's errors are weighed in four bands of frequency, which blend into each other.
enum Band { kDcBand, kLowBand, kMiddleBand, kHighBand, kBandCount };

using PerBand = std::array<float, kBandCount>;

// One hidden layer of rectified units, from a block's features to the log of each band's weight.
struct MaskingNetwork {
  static constexpr int kUnits = 16;

  std::array<float, size_t{kUnits}* kFeatureCount> inputs = {};  // by feature, and then by unit
  std::array<float, kUnits> thresholds = {};                     // added to each unit
  std::array<float, size_t{kUnits}* kBandCount> outputs = {};    // by unit, and then by band
  PerBand offsets = {};
};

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

  std::array<float, 8> by_axis = {};  // added to a step for its frequency across, and again down
  std::array<float, 3> gain = {};     // on the coefficients, against blur: at 1, 3 and 10
  float dc_following = 0;             // `following`, for DC
  float dc_worth = 0;                 // `worth`, for DC

  // Added where the pixels come from a JPEG, on its own grid.
  std::array<float, 4> source_steps = {};  // at DC, 1, 3 and 10
  std::array<float, 4> source_worth = {};  // likewise

  // Shares and not logarithms: how much of each compensation is made. See compensation.h.
  float folding = 0;
  float light_keeping = 0;
  float smoothing = 0;        // of DC towards the neighbouring MCUs
  float smoothing_reach = 0;  // and its limit, in steps

  MaskingNetwork network = {};  // adds to low_masking and high_masking
};

// How errors within a block show, by where they fall. Only effort=max counts this.
struct ExposureModel {
  float least_detail = 0;  // the log of the squared gradient under which nothing is hidden
  float power = 0;         // exposure falls as this power of the squared gradient
  float level = 0;         // added to the log of every exposure
  float edge_level = 0;    // and this too, for each doubling of a block's unevenness
  std::array<float, 3> shares = {};  // of the worth that goes by exposure, in each AC band
};

// Every fitted constant of the balanced and max efforts. tools/fit_model makes them.
struct PerceptualModel {
  std::array<ChannelModel, 3> channels;  // Y, Cb and Cr
  Lightness lightness;
  float sharpening;                      // how much of chroma upsampling's blur is undone ahead
  float source_sharpening;               // the same where the pixels were themselves upsampled
  float full_chroma_step;                // added to chroma steps for each axis not subsampled
  float full_chroma_threshold;           // the loss from 4:2:0 above which 4:4:4 is chosen
  std::array<float, 4> calibration;      // coarseness by 1, libjpeg's, its square, and busyness
  std::array<float, 2> cb_from_cr = {};  // how much of Cr's error Cb makes up for: in DC and AC
  ExposureModel exposure = {};
};

extern const PerceptualModel kFittedModel;

}  // namespace tessera::jpeg
