#include "codec/formats/colour/lcms.h"

namespace tessera::formats {

LcmsProfile open_profile(ByteSpan icc) {
  if (icc.empty()) return {};
  return LcmsProfile(cmsOpenProfileFromMem(icc.data(), icc.size()));
}

LcmsTransform transform_to_srgb(cmsHPROFILE source, cmsUInt32Number source_layout) {
  const LcmsProfile srgb(cmsCreate_sRGBProfile());
  if (source == nullptr || !srgb) return {};
  return LcmsTransform(cmsCreateTransform(source, source_layout, srgb.get(), TYPE_RGB_8,
                                          INTENT_PERCEPTUAL, cmsFLAGS_NOCACHE));
}

}  // namespace tessera::formats
