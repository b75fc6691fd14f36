#pragma once

#include <functional>

#include "codec/formats/colour/tone_map.h"
#include "codec/formats/colour/transform.h"
#include "codec/formats/picture/picture.h"
#include "codec/formats/reading/pixel_layout.h"

namespace tessera::formats {

// What is left of a sample format after a conversion.
SampleFormat converted_format(SampleFormat format, const Conversion& conversion);

// Gives the profile of samples that aren't HDR. `grey` is true of the converted pixels.
using ProfileSource = std::function<Bytes(bool grey, Warnings& warnings)>;

// Takes the steps that a Conversion asks for, a row at a time: tone mapping or a new curve,
// rounding and flattening, in that order. Threads may share one.
class SampleConverter {
 public:
  SampleConverter(PixelLayout source, const Conversion& conversion);

  // Says that the samples are PQ or HLG. It comes before any row.
  void set_hdr(Cicp space);

  // Says what other samples mean, before any row. If rounding would band them, as it does linear
  // light, they are given sRGB's curve first, and a profile to match.
  void set_profile(ByteSpan icc);

  SampleFormat format() const { return format_; }
  bool changes_tones() const { return tone_map_ || new_curve_; }

  // False if rows of 8-bit samples would give the same result.
  bool wants_wide() const { return format_.wide() || changes_tones(); }

  // Writes `count` pixels, `step` pixels apart, and returns whether all were opaque.
  bool convert(const uint8_t* in, int count, uint8_t* out, int step = 1) const;
  bool convert(const uint16_t* in, int count, uint8_t* out, int step = 1) const;

  // Writes `count` pixels of the background colour.
  void write_background(bool transparent, int count, uint8_t* out) const;

  // Says what the converted samples of `picture` mean, and warns of each step that was taken.
  void describe(bool saw_transparency, const ProfileSource& profile, Picture& picture) const;

 private:
  template <typename In, typename Out>
  bool convert_as(const In* in, int count, Out* out, int step) const;

  PixelLayout source_;
  SampleFormat format_;
  bool keeps_hdr_;
  std::array<uint8_t, 3> background_;
  std::optional<Cicp> kept_hdr_;
  std::optional<ToneMap> tone_map_;
  std::optional<ColourTransform> new_curve_;
};

}  // namespace tessera::formats
