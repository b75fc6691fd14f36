#include "codec/formats/colour/profile.h"

#include "codec/formats/colour/lcms.h"
#include "codec/formats/colour/reconcile.h"
#include "codec/formats/colour/transform.h"

namespace tessera::formats {
namespace {

// Turns each grey into the sRGB grey that an RGB profile says it shows as.
bool apply_to_grey(ByteSpan icc, Pixels& pixels) {
  const auto transform = ColourTransform::from(icc, colorants_of(kSrgbChromaticities));
  if (transform) transform->apply(pixels, Executor());
  return transform.has_value();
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
  } else if (grey && apply_to_grey(icc, pixels)) {
    warnings.push_back({"profile_converted",
                        "A grey image can't carry an RGB profile, so it was converted to sRGB."});
  } else {
    warnings.push_back(profile_dropped(grey ? "it isn't for grey" : "it isn't for RGB"));
  }
  icc.clear();
}

}  // namespace tessera::formats
