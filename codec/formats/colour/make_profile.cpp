#include "codec/formats/colour/make_profile.h"

#include <new>

namespace tessera::formats {
namespace {

bool write_name(cmsHPROFILE profile, const char* name) {
  const CHandle<cmsMLU, cmsMLUfree> text(cmsMLUalloc(nullptr, 1));
  return text && cmsMLUsetASCII(text.get(), "en", "US", name) != 0 &&
         cmsWriteTag(profile, cmsSigProfileDescriptionTag, text.get()) != 0;
}

// lcms2 makes the header and the other tags that a profile must have, given any primaries.
LcmsProfile rgb_profile(const Mix& colorants, std::span<const LcmsCurve> curves) {
  constexpr std::array kTags = {cmsSigRedColorantTag, cmsSigGreenColorantTag,
                                cmsSigBlueColorantTag};
  const Chromaticities& xy = kSrgbChromaticities;
  const cmsCIExyY white{xy[0], xy[1], 1};
  const cmsCIExyYTRIPLE primaries{{xy[2], xy[3], 1}, {xy[4], xy[5], 1}, {xy[6], xy[7], 1}};
  const std::array each = {curves.front().get(), curves[curves.size() / 2].get(),
                           curves.back().get()};
  LcmsProfile profile(cmsCreateRGBProfile(&white, &primaries, each.data()));
  if (!profile) return {};
  cmsWriteTag(profile.get(), cmsSigChromaticityTag, nullptr);  // removes it
  for (int c = 0; c < 3; ++c) {
    const Light column = colorants.column(c);
    const cmsCIEXYZ xyz{column[0], column[1], column[2]};
    if (cmsWriteTag(profile.get(), kTags[c], &xyz) == 0) return {};
  }
  return profile;
}

}  // namespace

Bytes profile_with_srgb_curve(const Mix& colorants) {
  if (colorants.close_to(colorants_of(kSrgbChromaticities))) return {};
  constexpr std::array kParameters = {2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  const LcmsCurve curve(cmsBuildParametricToneCurve(nullptr, 4, kParameters.data()));
  const bool p3 = colorants.close_to(colorants_of(kP3Chromaticities));
  return make_profile(p3 ? "Display P3" : "RGB with the sRGB curve", colorants, {&curve, 1});
}

const Bytes& adobe_rgb_profile() {
  static const Bytes kProfile = [] {
    const LcmsCurve curve(cmsBuildGamma(nullptr, 563.0 / 256));
    return make_profile("Compatible with Adobe RGB (1998)", colorants_of(kAdobeChromaticities),
                        {&curve, 1});
  }();
  return kProfile;
}

Bytes make_profile(const char* name, const std::optional<Mix>& colorants,
                   std::span<const LcmsCurve> curves) {
  if (std::ranges::any_of(curves, std::logical_not())) throw std::bad_alloc();
  const LcmsProfile profile =
      colorants ? rgb_profile(*colorants, curves)
                : LcmsProfile(cmsCreateGrayProfile(cmsD50_xyY(), curves[0].get()));
  Bytes icc = profile && write_name(profile.get(), name) ? save_profile(profile.get()) : Bytes();
  if (icc.empty()) throw std::bad_alloc();
  return icc;
}

Bytes save_profile(cmsHPROFILE profile) {
  cmsUInt32Number size = 0;
  if (profile == nullptr || cmsSaveProfileToMem(profile, nullptr, &size) == 0) return {};
  Bytes icc(size);
  if (cmsSaveProfileToMem(profile, icc.data(), &size) == 0) return {};
  // lcms2 stamps the time of day, and the same upload must always give the same bytes.
  constexpr size_t kDateOffset = 24;
  constexpr std::array<uint8_t, 12> kStartOf2000 = {0x07, 0xD0, 0, 1, 0, 1};
  std::ranges::copy(kStartOf2000, icc.begin() + kDateOffset);
  return icc;
}

}  // namespace tessera::formats
