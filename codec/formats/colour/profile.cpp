#include "codec/formats/colour/profile.h"

#include <vector>

#include "codec/formats/colour/lcms.h"
#include "codec/formats/colour/reconcile.h"

namespace tessera::formats {
namespace {

// Turns each grey into the sRGB grey that an RGB profile says it shows as.
template <typename Sample>
bool apply_to_grey(cmsHPROFILE profile, cmsUInt32Number layout, Pixels& pixels) {
  const LcmsProfile srgb(cmsCreate_sRGBProfile());
  if (!srgb) return false;
  const LcmsTransform transform(
      cmsCreateTransform(profile, layout, srgb.get(), layout, INTENT_PERCEPTUAL, cmsFLAGS_NOCACHE));
  if (!transform) return false;
  std::vector<Sample> ramp(size_t{3} << 8 * sizeof(Sample));
  for (size_t i = 0; i < ramp.size(); ++i) ramp[i] = i / 3;
  cmsDoTransform(transform.get(), ramp.data(), ramp.data(), ramp.size() / 3);
  auto* grey = reinterpret_cast<Sample*>(pixels.row(0));
  for (size_t left = pixels.size().pixels(); left > 0; --left, grey += pixels.format().channels()) {
    *grey = ramp[3 * *grey + 1];
  }
  return true;
}

bool apply_to_grey(cmsHPROFILE profile, Pixels& pixels) {
  return pixels.format().wide() ? apply_to_grey<uint16_t>(profile, TYPE_RGB_16, pixels)
                                : apply_to_grey<uint8_t>(profile, TYPE_RGB_8, pixels);
}

}  // namespace

Warning profile_dropped(const std::string& reason) {
  return {"profile_dropped",
          "The colour profile was left out because " + reason + ". Colours are taken as sRGB."};
}

void reconcile_profile(Bytes& icc, Pixels& pixels, Warnings& warnings) {
  if (icc.empty()) return;
  const LcmsProfile profile = open_profile(icc);
  const bool usable =
      profile && cmsIsIntentSupported(profile.get(), INTENT_PERCEPTUAL, LCMS_USED_AS_INPUT) != 0;
  const bool grey = pixels.format().colours == 1;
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
