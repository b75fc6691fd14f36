#include "codec/formats/colour/colour_space.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/colour/make_profile.h"
#include "codec/formats/colour/profile.h"
#include "codec/formats/colour/reconcile.h"

namespace tessera::formats {
namespace {

// ICC's parametric curve of type 3: (a x + b)^g from d up, and c x below.
using Curve = std::array<double, 5>;

constexpr Curve kSrgbCurve = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};

constexpr Curve power_curve(double gamma) { return {gamma, 1, 0, 0, 0}; }

// H.273 table 3.
std::optional<Curve> curve_for(int transfer) {
  switch (transfer) {
    // The camera curves of BT.709 and its kin: stills tagged with them are shown as sRGB.
    case 1:
    case 6:
    case 7:
    case 11:
    case 12:
    case 14:
    case 15:
    case 2:  // unspecified
    case 13:
      return kSrgbCurve;
    case 4:
      return power_curve(2.2);
    case 5:
      return power_curve(2.8);
    case 8:
      return power_curve(1);
    case 17:
      return power_curve(2.6);
    default:
      return {};
  }
}

LcmsProfile make_profile(const Chromaticities& xy, const Curve& parameters, bool grey) {
  const CHandle<cmsToneCurve, cmsFreeToneCurve> curve(
      parameters[4] == 0 ? cmsBuildGamma(nullptr, parameters[0])
                         : cmsBuildParametricToneCurve(nullptr, 4, parameters.data()));
  if (!curve) return {};
  if (grey) return LcmsProfile(cmsCreateGrayProfile(cmsD50_xyY(), curve.get()));
  const cmsCIExyY white{xy[0], xy[1], 1};
  const cmsCIExyYTRIPLE primaries{{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
  const std::array curves = {curve.get(), curve.get(), curve.get()};
  return LcmsProfile(cmsCreateRGBProfile(&white, &primaries, curves.data()));
}

Bytes describe_space(const std::optional<Chromaticities>& primaries,
                     const std::optional<Curve>& curve, bool grey, Warnings& warnings) {
  Bytes icc;
  if (primaries && curve) {
    const auto close = [](double a, double b) { return std::abs(a - b) < 0.002; };
    const bool usual = grey || std::ranges::equal(*primaries, kSrgbChromaticities, close);
    if (usual && *curve == kSrgbCurve) return {};
    icc = save_profile(make_profile(*primaries, *curve, grey).get());
  }
  if (icc.empty()) warnings.push_back(profile_dropped("it names no colour space that is known"));
  return icc;
}

}  // namespace

// H.273 table 2.
std::optional<Chromaticities> Cicp::chromaticities() const {
  switch (primaries) {
    case 1:
    case 2:
      return kSrgbChromaticities;
    case 4:
      return {{0.310, 0.316, 0.67, 0.33, 0.21, 0.71, 0.14, 0.08}};
    case 5:
      return {{0.3127, 0.329, 0.64, 0.33, 0.29, 0.60, 0.15, 0.06}};
    case 6:
    case 7:
      return {{0.3127, 0.329, 0.630, 0.340, 0.310, 0.595, 0.155, 0.070}};
    case 8:
      return {{0.310, 0.316, 0.681, 0.319, 0.243, 0.692, 0.145, 0.049}};
    case 9:
      return {{0.3127, 0.329, 0.708, 0.292, 0.170, 0.797, 0.131, 0.046}};
    case 11:
      return {{0.314, 0.351, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060}};
    case 12:
      return {{0.3127, 0.329, 0.680, 0.320, 0.265, 0.690, 0.150, 0.060}};
    case 22:
      return {{0.3127, 0.329, 0.630, 0.340, 0.295, 0.605, 0.155, 0.077}};
    default:
      return {};
  }
}

Bytes profile_for(Cicp space, bool grey, Warnings& warnings) {
  return describe_space(space.chromaticities(), curve_for(space.transfer), grey, warnings);
}

Bytes profile_for(const Chromaticities& primaries, std::optional<double> gamma, bool grey,
                  Warnings& warnings) {
  // Writers say 2.2 when they mean sRGB.
  const bool usual = !gamma || std::abs(*gamma - 2.2) < 0.03;
  const bool sane = std::ranges::all_of(primaries, [](double v) { return v >= 0 && v <= 1; }) &&
                    primaries[1] > 0 && (usual || (*gamma > 0.1 && *gamma < 10));
  return describe_space(sane ? std::optional(primaries) : std::nullopt,
                        usual ? kSrgbCurve : power_curve(*gamma), grey, warnings);
}

Bytes rgb_profile_like(ByteSpan grey_icc, Warnings& warnings) {
  const LcmsProfile grey = open_profile(grey_icc);
  const LcmsProfile linear = make_profile(kSrgbChromaticities, power_curve(1), true);
  const LcmsTransform transform(
      grey && linear ? cmsCreateTransform(grey.get(), TYPE_GRAY_16, linear.get(), TYPE_GRAY_16,
                                          INTENT_RELATIVE_COLORIMETRIC, cmsFLAGS_NOOPTIMIZE)
                     : nullptr);
  if (!transform) {
    warnings.push_back(profile_dropped("it is damaged"));
    return {};
  }
  std::array<uint16_t, 256> light{};
  for (size_t level = 0; level < light.size(); ++level) light[level] = level * 257;
  cmsDoTransform(transform.get(), light.data(), light.data(), light.size());
  const LcmsCurve curve(cmsBuildTabulatedToneCurve16(nullptr, light.size(), light.data()));
  if (!curve) throw std::bad_alloc();
  return make_profile("Grey as RGB", colorants_of(kSrgbChromaticities), {&curve, 1});
}

std::array<float, 9> matrix_to_srgb(const Chromaticities& primaries) {
  const LcmsProfile from = make_profile(primaries, power_curve(1), false);
  const LcmsProfile to = make_profile(kSrgbChromaticities, power_curve(1), false);
  if (!from || !to) throw std::bad_alloc();
  const LcmsTransform transform(cmsCreateTransform(from.get(), TYPE_RGB_FLT, to.get(), TYPE_RGB_FLT,
                                                   INTENT_RELATIVE_COLORIMETRIC, 0));
  if (!transform) throw std::bad_alloc();
  std::array<float, 9> rows = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  cmsDoTransform(transform.get(), rows.data(), rows.data(), 3);
  return rows;
}

}  // namespace tessera::formats
