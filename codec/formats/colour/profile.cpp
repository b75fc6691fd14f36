#include "codec/formats/colour/profile.h"

#include <array>

#include "codec/formats/colour/lcms.h"

namespace tessera::formats {
namespace {

// Turns each grey into the sRGB grey that an RGB profile says it shows as.
bool apply_to_grey(cmsHPROFILE profile, Image& pixels) {
  const LcmsTransform transform = transform_to_srgb(profile, TYPE_RGB_8);
  if (!transform) return false;
  std::array<uint8_t, 256 * 3> ramp{};
  for (size_t i = 0; i < ramp.size(); ++i) ramp[i] = i / 3;
  cmsDoTransform(transform.get(), ramp.data(), ramp.data(), 256);
  for (uint8_t& grey : pixels.samples()) grey = ramp[3 * grey + 1];
  return true;
}

}  // namespace

Warning profile_dropped(const std::string& reason) {
  return {"profile_dropped",
          "The colour profile was left out because " + reason + ". Colours are taken as sRGB."};
}

void reconcile_profile(Bytes& icc, Image& pixels, Warnings& warnings) {
  if (icc.empty()) return;
  const LcmsProfile profile = open_profile(icc);
  const bool usable =
      profile && cmsIsIntentSupported(profile.get(), INTENT_PERCEPTUAL, LCMS_USED_AS_INPUT) != 0;
  const bool grey = pixels.channels() == 1;
  if (usable && cmsGetColorSpace(profile.get()) == (grey ? cmsSigGrayData : cmsSigRgbData)) return;
  if (!usable) {
    warnings.push_back(profile_dropped("it is damaged"));
  } else if (grey && apply_to_grey(profile.get(), pixels)) {
    warnings.push_back({"profile_converted",
                        "A grey image can't carry an RGB profile, so it was converted to sRGB."});
  } else {
    warnings.push_back(profile_dropped(grey ? "it isn't for grey" : "it isn't for RGB"));
  }
  icc.clear();
}

}  // namespace tessera::formats
