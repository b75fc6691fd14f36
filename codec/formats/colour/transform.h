#pragma once

#include <optional>
#include <vector>

#include "codec/base/executor.h"
#include "codec/formats/colour/lcms.h"
#include "codec/formats/colour/mix.h"
#include "codec/image/pixels.h"

namespace tessera::formats {

// From the space of a grey or RGB profile to one with given primaries and sRGB's curve. Curves and
// a matrix are applied here, and lcms2 evaluates a profile of tables. Threads may share one.
class ColourTransform {
 public:
  // An empty profile is sRGB. `target` holds colorants; without it the primaries stay, or become
  // sRGB's if the profile names none. Absent if the profile can't be used.
  static std::optional<ColourTransform> from(ByteSpan icc, std::optional<Mix> target);

  const Mix& target() const { return target_; }
  bool from_grey() const { return from_grey_; }

  // Whether the profile is the target's in all but its last digits.
  bool changes_nothing() const;

  // In place. Pixels are `samples` long: grey or RGB, and then any alpha, which stays.
  void apply(uint16_t* pixels, int count, int samples) const;
  void apply(Pixels& pixels, const Executor& executor) const;

  // Linear light in the target's primaries, unclipped.
  void to_light(const std::array<uint16_t, 3>* rgb, int count, Light* out) const;

 private:
  // A multiple of 255, so that 8-bit samples need no interpolation.
  static constexpr int kCurveSteps = 16 * 255;

  bool read_shaper(cmsHPROFILE profile, Mix& colorants);
  bool read_grey(cmsHPROFILE profile);
  template <typename Sample>
  void apply_to(Sample* pixels, int count, int samples) const;

  Mix target_;
  bool from_grey_ = false;
  std::vector<Light> curves_;  // by step, with the last one twice
  LcmsTransform tables_;       // to XYZ, in place of `curves_`
  Mix to_target_;
};

}  // namespace tessera::formats
