#include "codec/formats/tiff/lab.h"

#include "codec/formats/colour/tone_map.h"

namespace tessera::formats::tiff {
namespace {

bool has_bytes(const TiffFile& file, uint32_t tag) {
  uint32_t count = 0;
  void* data = nullptr;
  return TIFFGetField(file.get(), tag, &count, &data) != 0;
}

// TIFF 6.0 has D65, as ImageMagick and libvips write it. ICC's Lab and Photoshop's have D50.
Light reference_white(const TiffFile& file, bool icc_coding) {
  float* xy = nullptr;
  if (TIFFGetField(file.get(), TIFFTAG_WHITEPOINT, &xy) != 0 &&
      std::all_of(xy, xy + 2, [](float value) { return value > 0.2F && value < 0.49F; })) {
    return white_from(xy[0], xy[1]);
  }
  if (icc_coding || has_bytes(file, TIFFTAG_PHOTOSHOP) || has_bytes(file, TIFFTAG_ICCPROFILE))
    return kD50;
  return white_from(kSrgbChromaticities[0], kSrgbChromaticities[1]);
}

}  // namespace

LabConverter::LabConverter(const TiffFile& file, int colours)
    : icc_coding_(file.field<uint16_t>(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_ICCLAB),
      has_chroma_(colours == 3) {
  const Light white = reference_white(file, icc_coding_);
  to_srgb_ = colorants_of(kSrgbChromaticities)
                 .inverse()
                 .after(adaptation_from(white).after(Mix::scaling(white)));
}

// TIFF's a and b are signed. ICC's are offset by half their range, and its 16-bit white is 0xFF00.
template <typename Sample>
void LabConverter::convert(Sample* pixels, int count) const {
  constexpr bool kWide = sizeof(Sample) == 2;
  constexpr int kUnit = kWide ? 256 : 1;
  const float white = icc_coding_ || !kWide ? 255 * kUnit : 65535;
  const auto chroma = [&](Sample sample) {
    const int value =
        icc_coding_ ? sample - 128 * kUnit : static_cast<std::make_signed_t<Sample>>(sample);
    return has_chroma_ ? static_cast<float>(value) / kUnit : 0;
  };
  const SrgbCurve& curve = SrgbCurve::get();
  for (int x = 0; x < count; ++x, pixels += 4) {
    const Light light =
        to_srgb_(shares_from_lab(100 * pixels[0] / white, chroma(pixels[1]), chroma(pixels[2])));
    for (int c = 0; c < 3; ++c) {
      const uint16_t sample = curve.sample(light[c]);
      pixels[c] = kWide ? sample : narrow_sample(sample);
    }
  }
}

template void LabConverter::convert(uint8_t*, int) const;
template void LabConverter::convert(uint16_t*, int) const;

}  // namespace tessera::formats::tiff
