#include "codec/formats/tiff/samples.h"

#include <algorithm>
#include <cstring>

#include "codec/formats/parsing/unreadable.h"

namespace tessera::formats::tiff {
namespace {

Alpha first_extra_sample(const TiffFile& file) {
  uint16_t count = 0;
  uint16_t* kinds = nullptr;
  // A spare sample with no stated meaning is taken for alpha, as other readers take it.
  if (TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds) == 0 || count == 0) {
    return Alpha::kStraight;
  }
  if (kinds[0] == EXTRASAMPLE_UNSPECIFIED) return Alpha::kNone;
  return kinds[0] == EXTRASAMPLE_ASSOCALPHA ? Alpha::kPremultiplied : Alpha::kStraight;
}

uint8_t scaled(uint32_t value, int bits) {
  const uint32_t most = (1U << bits) - 1;
  return (value * 255 + most / 2) / most;
}

Bytes read_palette(const TiffFile& file, int bits) {
  std::array<uint16_t*, 3> maps{};
  if (TIFFGetField(file.get(), TIFFTAG_COLORMAP, &maps[0], &maps[1], &maps[2]) == 0) {
    throw unreadable_error(kTiff, {false, "its palette is missing"});
  }
  const size_t count = size_t{1} << bits;
  // Some writers fill only the low byte of each entry.
  const bool narrow = std::ranges::all_of(
      maps, [&](const uint16_t* map) { return *std::max_element(map, map + count) < 256; });
  Bytes palette(3 * count);
  for (size_t i = 0; i < palette.size(); ++i)
    palette[i] = scaled(maps[i % 3][i / 3], narrow ? 8 : 16);
  return palette;
}

}  // namespace

SampleFormat::SampleFormat(const TiffFile& file)
    : bits(file.field<uint16_t>(TIFFTAG_BITSPERSAMPLE)),
      samples(file.field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL)) {
  uint16_t photometric = samples < 3 ? PHOTOMETRIC_MINISBLACK : PHOTOMETRIC_RGB;
  TIFFGetField(file.get(), TIFFTAG_PHOTOMETRIC, &photometric);
  const auto compression = file.field<uint16_t>(TIFFTAG_COMPRESSION);
  if (photometric == PHOTOMETRIC_CFA) throw not_readable("a camera raw file");
  if (TIFFIsCODECConfigured(compression) == 0) {
    throw not_readable("a TIFF image with compression " + std::to_string(compression));
  }
  if (samples > 8) throw not_readable("a TIFF image with " + std::to_string(samples) + " channels");
  if (file.field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE) planes = samples;
  if (photometric == PHOTOMETRIC_YCBCR && compression == COMPRESSION_JPEG && planes == 1) {
    TIFFSetField(file.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
    photometric = PHOTOMETRIC_RGB;
  }
  inverted = photometric == PHOTOMETRIC_MINISWHITE;
  palette = photometric == PHOTOMETRIC_PALETTE;
  if (photometric == PHOTOMETRIC_RGB) {
    colours = 3;
  } else if (photometric == PHOTOMETRIC_SEPARATED &&
             file.field<uint16_t>(TIFFTAG_INKSET) == INKSET_CMYK) {
    colours = 4;
  } else if (photometric != PHOTOMETRIC_MINISBLACK && !inverted && !palette) {
    std::array<char, 1024> reason{};
    if (TIFFRGBAImageOK(file.get(), reason.data()) == 0) {
      throw not_readable("a TIFF image in colour space " + std::to_string(photometric));
    }
    colours = 3;
    exotic = true;
    return;
  }
  const auto kind = file.field<uint16_t>(TIFFTAG_SAMPLEFORMAT);
  if ((kind != SAMPLEFORMAT_UINT && kind != SAMPLEFORMAT_VOID) || bits < 1 || bits > 16) {
    throw not_readable("a TIFF image with floating-point, signed or 32-bit samples");
  }
  if (samples < colours) throw unreadable_error(kTiff, {false, "it has too few channels"});
  if (samples > colours) alpha = first_extra_sample(file);
}

RowConverter::RowConverter(const TiffFile& file, const SampleFormat& format, int width,
                           Photo& photo)
    : format_(format), rgba_(size_t{4} * width, 255) {
  if (format.palette) {
    levels_ = read_palette(file, format.bits);
    return;
  }
  for (uint32_t value = 0; value >> format.bits == 0; ++value) {
    levels_.push_back(scaled(value, format.bits) ^ (format.inverted ? 255 : 0));
  }
  if (format.colours != 4) return;
  cmyk_.emplace(photo.metadata.icc, photo.warnings);
  inks_.resize(size_t{4} * width);
  rgb_.resize(size_t{3} * width);
}

const uint8_t* RowConverter::convert(const uint8_t* row, size_t plane_stride, int count) {
  const size_t step = format_.planes == 1 ? format_.samples : 1;
  const auto each_sample = [&](int channel, const auto& use) {
    const uint8_t* plane = format_.planes == 1 ? row : row + channel * plane_stride;
    const size_t first = format_.planes == 1 ? channel : 0;
    for (int x = 0; x < count; ++x) use(x, sample(plane, first + x * step));
  };
  if (format_.palette) {
    each_sample(0, [&](int x, uint32_t at) { std::memcpy(&rgba_[4 * x], &levels_[3 * at], 3); });
  } else {
    uint8_t* out = cmyk_ ? inks_.data() : rgba_.data();
    for (int c = 0; c < format_.colours; ++c) {
      each_sample(c, [&](int x, uint32_t value) { out[4 * x + c] = levels_[value]; });
    }
  }
  if (cmyk_) {
    cmyk_->convert(inks_.data(), count, rgb_.data());
    for (int x = 0; x < count; ++x) std::memcpy(&rgba_[4 * x], &rgb_[3 * x], 3);
  }
  if (format_.alpha != Alpha::kNone) {
    each_sample(format_.colours,
                [&](int x, uint32_t value) { rgba_[4 * x + 3] = scaled(value, format_.bits); });
  }
  return rgba_.data();
}

// libtiff gives 16-bit samples in this machine's order, and packs other depths high bit first.
uint32_t RowConverter::sample(const uint8_t* row, size_t index) const {
  const int bits = format_.bits;
  if (bits == 8) return row[index];
  if (bits == 16) {
    uint16_t value = 0;
    std::memcpy(&value, row + 2 * index, 2);
    return value;
  }
  uint32_t value = 0;
  for (size_t bit = index * bits; bit < (index + 1) * bits; ++bit) {
    value = value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1);
  }
  return value;
}

}  // namespace tessera::formats::tiff
