#pragma once

#include "codec/base/bytes.h"
#include "codec/formats/colour/lcms.h"
#include "codec/formats/colour/mix.h"

// Small ICC profiles of three colorants and their curves. The same arguments give the same bytes.
namespace tessera::formats {

using LcmsCurve = CHandle<cmsToneCurve, cmsFreeToneCurve>;

// With sRGB's curve. Empty if the colorants are sRGB's too, since that needs no profile.
Bytes profile_with_srgb_curve(const Mix& colorants);

// With the primaries and the curve that Adobe RGB (1998) and DCF's option files share.
const Bytes& adobe_rgb_profile();

// One curve serves every channel, or else there are three. Without colorants it is for grey.
Bytes make_profile(const char* name, const std::optional<Mix>& colorants,
                   std::span<const LcmsCurve> curves);

// Empty if `profile` is null or can't be written.
Bytes save_profile(cmsHPROFILE profile);

}  // namespace tessera::formats
