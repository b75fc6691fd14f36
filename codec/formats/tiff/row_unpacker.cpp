#include "codec/formats/tiff/row_unpacker.h"

#include <algorithm>
#include <cstring>
#include <limits>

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

template <typename Sample>
constexpr Sample kFull = std::numeric_limits<Sample>::max();

template <typename Sample>
Sample scaled(uint32_t value, int bits) {
  const uint32_t most = (1U << bits) - 1;
  return (value * kFull<Sample> + most / 2) / most;
}

template <typename Sample>
std::vector<Sample> read_palette(const TiffFile& file, int bits) {
  std::array<uint16_t*, 3> maps{};
  if (TIFFGetField(file.get(), TIFFTAG_COLORMAP, &maps[0], &maps[1], &maps[2]) == 0) {
    throw unreadable_error(kTiff, {false, "its palette is missing"});
  }
  const size_t count = size_t{1} << bits;
  // Some writers fill only the low byte of each entry.
  const bool narrow = std::ranges::all_of(
      maps, [&](const uint16_t* map) { return *std::max_element(map, map + count) < 256; });
  std::vector<Sample> palette(3 * count);
  for (size_t i = 0; i < palette.size(); ++i)
    palette[i] = scaled<Sample>(maps[i % 3][i / 3], narrow ? 8 : 16);
  return palette;
}

}  // namespace

Samples::Samples(const TiffFile& file)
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
  lab = (photometric == PHOTOMETRIC_CIELAB || photometric == PHOTOMETRIC_ICCLAB) &&
        (bits == 8 || bits == 16);
  if (photometric == PHOTOMETRIC_RGB) {
    colours = 3;
  } else if (lab) {
    colours = samples < 3 ? 1 : 3;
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

template <typename Sample>
RowUnpacker<Sample>::RowUnpacker(const TiffFile& file, const Samples& format, int width, Bytes& icc,
                                 Warnings& warnings, bool ideal_inks)
    : format_(format), rgba_(size_t{4} * width, kFull<Sample>) {
  if (format.palette) {
    levels_ = read_palette<Sample>(file, format.bits);
    return;
  }
  for (uint32_t value = 0; value >> format.bits == 0; ++value) {
    levels_.push_back(scaled<Sample>(value, format.bits) ^ (format.inverted ? kFull<Sample> : 0));
  }
  if (format.lab) {
    lab_.emplace(file, format.colours);
    icc.clear();
  }
  if (format.colours != 4) return;
  cmyk_.emplace(icc, warnings, ideal_inks);
  inks_.resize(size_t{4} * width);
  rgb_.resize(size_t{3} * width);
}

template <typename Sample>
const Sample* RowUnpacker<Sample>::unpack(const uint8_t* row, size_t plane_stride, int count) {
  const size_t step = format_.planes == 1 ? format_.samples : 1;
  const auto each_sample = [&](int channel, const auto& use) {
    const uint8_t* plane = format_.planes == 1 ? row : row + channel * plane_stride;
    const size_t first = format_.planes == 1 ? channel : 0;
    for (int x = 0; x < count; ++x) use(x, sample(plane, first + x * step));
  };
  if (format_.palette) {
    each_sample(0, [&](int x, uint32_t at) { std::copy_n(&levels_[3 * at], 3, &rgba_[4 * x]); });
  } else {
    for (int c = 0; c < format_.colours; ++c) {
      each_sample(c, [&](int x, uint32_t value) { rgba_[4 * x + c] = levels_[value]; });
    }
  }
  if (lab_) lab_->convert(rgba_.data(), count);
  if (cmyk_) {
    std::copy_n(rgba_.data(), 4 * count, inks_.data());
    cmyk_->convert(inks_.data(), count, rgb_.data());
    for (int x = 0; x < count; ++x) std::copy_n(&rgb_[3 * x], 3, &rgba_[4 * x]);
  }
  if (format_.alpha != Alpha::kNone) {
    each_sample(format_.colours, [&](int x, uint32_t value) {
      rgba_[4 * x + 3] = scaled<Sample>(value, format_.bits);
    });
  }
  return rgba_.data();
}

// libtiff gives 16-bit samples in this machine's order, and packs other depths high bit first.
template <typename Sample>
uint32_t RowUnpacker<Sample>::sample(const uint8_t* row, size_t index) const {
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

template class RowUnpacker<uint8_t>;
template class RowUnpacker<uint16_t>;

}  // namespace tessera::formats::tiff
