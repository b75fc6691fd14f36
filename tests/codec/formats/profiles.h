#pragma once

#include <cmath>

#include "codec/formats/colour/make_profile.h"
#include "tests/codec/formats/reading.h"

// What the tests of colour share.
namespace tessera::formats {

inline Bytes gamma_profile(double gamma, const std::optional<Chromaticities>& primaries) {
  const LcmsCurve curve(cmsBuildGamma(nullptr, gamma));
  return make_profile("Test", primaries ? std::optional(colorants_of(*primaries)) : std::nullopt,
                      {&curve, 1});
}

// In 8-bit sRGB, as lcms2 shows the samples through their profile, without any of its short cuts.
inline Image displayed(const Picture& picture) {
  const SampleFormat format = picture.pixels.format();
  const Size size = picture.pixels.size();
  const LcmsProfile srgb(cmsCreate_sRGBProfile());
  const LcmsProfile own = open_profile(picture.metadata.icc);
  const cmsHPROFILE from = own ? own.get() : srgb.get();
  const bool grey = cmsGetColorSpace(from) == cmsSigGrayData;
  std::vector<float> samples;
  for (size_t i = 0; i < size.pixels(); ++i) {
    for (int c = 0; c < (grey ? 1 : 3); ++c) {
      const size_t at = i * format.channels() + c % format.colours;
      samples.push_back(format.wide() ? picture.pixels.wide_row(0)[at] / 65535.0F
                                      : picture.pixels.row(0)[at] / 255.0F);
    }
  }
  const LcmsTransform transform(cmsCreateTransform(from, grey ? TYPE_GRAY_FLT : TYPE_RGB_FLT,
                                                   srgb.get(), TYPE_RGB_8, INTENT_PERCEPTUAL,
                                                   cmsFLAGS_NOOPTIMIZE));
  Image shown(size, 3);
  cmsDoTransform(transform.get(), samples.data(), shown.row(0), size.pixels());
  return shown;
}

inline int most_levels_apart(ImageView a, ImageView b) {
  if (a.size() != b.size() || a.channels != b.channels) return 256;
  int most = 0;
  for (size_t i = 0; i < a.samples().size(); ++i)
    most = std::max(most, std::abs(a.data[i] - b.data[i]));
  return most;
}

// `command` finds `source` in the file `s`, and the profile in `p.icc`.
inline Bytes run_with_profile(const std::string& command, ByteSpan source, Bytes icc) {
  const std::string size = std::to_string(icc.size());
  append(icc, source);
  return run_tool(
      "head -c " + size + " in >p.icc && tail -c +$((" + size + "+1)) in >s && " + command, icc);
}

// One row.
inline Image row_of(const Bytes& samples, int channels = 3) {
  Image image({static_cast<int>(samples.size()) / channels, 1}, channels);
  std::ranges::copy(samples, image.row(0));
  return image;
}

}  // namespace tessera::formats
