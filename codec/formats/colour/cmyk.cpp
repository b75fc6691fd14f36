#include "codec/formats/colour/cmyk.h"

#include "codec/formats/colour/press.h"

namespace tessera::formats {

CmykConverter::CmykConverter(Bytes& icc, Warnings& warnings, bool ideal_inks)
    : transform_(transform_to_srgb(open_profile(icc).get(), TYPE_CMYK_8)), ideal_inks_(ideal_inks) {
  icc = Bytes();
  const std::string untagged = "The CMYK image has no usable profile, so it was converted to sRGB ";
  warnings.push_back({"cmyk_converted",
                      transform_ ? "The CMYK image was converted to sRGB through its profile."
                      : ideal_inks
                          ? untagged + "by a plain formula. It may look more vivid than in print."
                          : untagged + "as an offset press would print it on coated paper."});
}

void CmykConverter::convert(const uint8_t* inks, int pixels, uint8_t* rgb) const {
  if (transform_) return cmsDoTransform(transform_.get(), inks, rgb, pixels);
  if (!ideal_inks_) return press_colours(inks, pixels, rgb);
  for (int x = 0; x < pixels; ++x, inks += 4, rgb += 3) {
    for (int c = 0; c < 3; ++c) rgb[c] = ((255 - inks[c]) * (255 - inks[3]) + 127) / 255;
  }
}

}  // namespace tessera::formats
