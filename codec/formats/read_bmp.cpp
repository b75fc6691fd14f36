#include <algorithm>
#include <bit>
#include <limits>
#include <optional>

#include "codec/formats/colour/profile.h"
#include "codec/formats/metadata/resolution.h"
#include "codec/formats/parsing/integers.h"
#include "codec/formats/parsing/unreadable.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

constexpr std::string_view kBmp = "BMP";
constexpr size_t kFileHeaderBytes = 14;

enum Compression : uint32_t { kPlain, kRle8, kRle4, kMasks, kJpegInside, kPngInside, kAlphaMasks };

uint32_t field(ByteSpan bytes, size_t offset, size_t width) {
  return metadata::read_integer(bytes, offset, width, metadata::Endian::kLittle);
}

struct Header {
  size_t bytes = 0;  // 12 for OS/2's, 40 for the usual, 108 and 124 for versions 4 and 5
  Size size;
  bool top_down = false;
  int bits = 0;
  uint32_t compression = kPlain;
  std::array<uint32_t, 4> masks{};  // red, green, blue and alpha
  ByteSpan palette;
  ByteSpan data;

  size_t row_bytes() const { return (static_cast<size_t>(size.width) * bits + 31) / 32 * 4; }
  bool run_coded() const { return compression == kRle8 || compression == kRle4; }
  int band_height() const { return run_coded() ? 0 : 1; }  // runs may come from the bottom up
  bool has_row(int stored_row) const {
    const size_t unpadded = (static_cast<size_t>(size.width) * bits + 7) / 8;
    return metadata::holds(data, stored_row * row_bytes(), unpadded);
  }
  int sample_bits() const { return std::max(std::popcount(masks[1]), 8); }
  int image_row(int stored_row) const {
    return top_down ? stored_row : size.height - 1 - stored_row;
  }
};

void check_coding(const Header& header) {
  const bool os2_coding = header.bytes == 64 && header.compression >= kMasks;
  if (os2_coding || header.compression == kJpegInside || header.compression == kPngInside ||
      header.compression > kAlphaMasks || header.bits == 64) {
    throw not_readable("a BMP with 64-bit pixels or a rare kind of compression");
  }
  const int bits = header.bits;
  const bool valid = header.compression == kPlain
                         ? bits == 24 || (bits <= 32 && std::has_single_bit<unsigned>(bits))
                     : header.run_coded() ? bits == (header.compression == kRle8 ? 8 : 4)
                                          : bits == 16 || bits == 32;
  if (!valid) throw unreadable_error(kBmp, {false, "its bits per pixel make no sense"});
}

std::array<uint32_t, 4> read_masks(ByteSpan info, const Header& header) {
  if (header.compression == kMasks || header.compression == kAlphaMasks) {
    const bool alpha = header.bytes >= 56 || header.compression == kAlphaMasks;
    return {field(info, 40, 4), field(info, 44, 4), field(info, 48, 4),
            alpha ? field(info, 52, 4) : 0};
  }
  if (header.bits == 16) return {0x7C00, 0x03E0, 0x001F, 0};
  // The fourth byte is padding unless a newer header says otherwise.
  const bool alpha = header.bits == 32 && header.bytes >= 108 && field(info, 52, 4) == 0xFF000000;
  return {0xFF0000, 0xFF00, 0xFF, alpha ? 0xFF000000 : 0};
}

Header read_header(ByteSpan file, const ImageLimits& limits) {
  Header header;
  header.bytes = field(file, kFileHeaderBytes, 4);
  const size_t data_start = field(file, 10, 4);
  if (file.size() <= std::max({data_start, kFileHeaderBytes + header.bytes, size_t{26}})) {
    throw unreadable_error(kBmp, {true, "it ends before its first pixel"});
  }
  if (header.bytes < 12 || data_start < kFileHeaderBytes + header.bytes) {
    throw unreadable_error(kBmp, {false, "its header makes no sense"});
  }
  const ByteSpan info = file.first(data_start).subspan(kFileHeaderBytes);
  const bool oldest = header.bytes == 12;
  const int64_t height = static_cast<int32_t>(oldest ? field(info, 6, 2) : field(info, 8, 4));
  header.size = checked_size(field(info, 4, oldest ? 2 : 4), std::abs(height), limits);
  header.top_down = height < 0;
  header.bits = static_cast<int>(field(info, oldest ? 10 : 14, 2));
  header.compression = field(info.first(header.bytes), 16, 4);
  check_coding(header);
  header.masks = read_masks(info, header);
  header.palette = info.subspan(header.bytes);
  header.data = file.subspan(data_start);
  return header;
}

PhotoInfo describe(const Header& header, ByteSpan profile) {
  const size_t row_bytes = size_t{5} * header.size.width * (header.sample_bits() > 8 ? 2 : 1);
  return {.size = header.size,
          .decoder_bytes = row_bytes + profile.size(),
          .bits = std::min(header.sample_bits(), 16),
          .alpha = header.masks[3] != 0 || header.run_coded(),
          .band_rows = Bands{header.band_height()}.rows_held()};
}

// Turns stored pixels into RGBA. Only those with masks can need 16-bit samples.
template <typename Sample>
class Unpacker {
 public:
  explicit Unpacker(const Header& header) : header_(header), row_(size_t{4} * header.size.width) {
    const size_t entry = header.bytes == 12 ? 3 : 4;
    for (size_t i = 0; i < std::min(palette_.size(), header.palette.size() / entry); ++i) {
      palette_[i] = field(header.palette, i * entry, 3);
    }
  }

  const Sample* unpack(const uint8_t* in, int count, int bits) {
    Sample* out = row_.data();
    for (int x = 0; x < count; ++x, out += 4) {
      if (bits == 24) {
        out[0] = in[3 * x + 2], out[1] = in[3 * x + 1], out[2] = in[3 * x], out[3] = 255;
      } else if (bits > 8) {
        const uint32_t pixel = field({in + x * (bits / 8), bits / 8U}, 0, bits / 8);
        for (int c = 0; c < 4; ++c) out[c] = level(pixel, header_.masks[c], c == 3 ? kFull : 0);
      } else {
        const int shift = 8 - bits - x * bits % 8;
        const uint32_t colour = palette_[in[x * bits / 8] >> shift & ((1 << bits) - 1)];
        out[0] = colour >> 16, out[1] = colour >> 8, out[2] = colour, out[3] = 255;
      }
    }
    return row_.data();
  }

 private:
  static constexpr Sample kFull = std::numeric_limits<Sample>::max();

  static Sample level(uint32_t pixel, uint32_t mask, Sample if_absent) {
    if (mask == 0) return if_absent;
    const int shift = std::countr_zero(mask);
    const uint64_t value = (pixel & mask) >> shift, most = mask >> shift;
    return most == kFull ? value : (value * kFull + most / 2) / most;
  }

  const Header& header_;
  std::array<uint32_t, 256> palette_{};
  std::vector<Sample> row_;
};

// Some writers declare alpha and leave all of it zero. Browsers show such a file as opaque.
bool uses_alpha(const Header& header) {
  const size_t step = header.bits / 8;
  const size_t end = std::min(header.data.size(), header.row_bytes() * header.size.height);
  for (size_t at = 0; header.masks[3] != 0 && at < end; at += step) {
    if ((field(header.data, at, step) & header.masks[3]) != 0) return true;
  }
  return false;
}

template <typename Sample>
void read_rows(const Header& header, PictureCanvas& canvas, const Executor& executor) {
  Unpacker<Sample> unpacker(header);
  const int width = header.size.width;
  for (int y = 0; y < header.size.height; ++y) {
    if (y % kRowsPerPoll == 0) executor.throw_if_stopped();
    if (const int stored = header.image_row(y); header.has_row(stored)) {
      const uint8_t* row = &header.data[stored * header.row_bytes()];
      canvas.put(unpacker.unpack(row, width, header.bits), width, 0, y);
    }
    canvas.rows_done(y + 1);
  }
}

// Pixels that the runs pass over are transparent. Returns whether the data held the whole picture.
bool read_runs(const Header& header, PictureCanvas& canvas, const Executor& executor) {
  enum Escape { kEndOfRow, kEndOfPicture, kMove };
  canvas.clear();
  Unpacker<uint8_t> unpacker(header);
  const Size size = header.size;
  const ByteSpan data = header.data;
  size_t painted = 0;
  int x = 0, y = 0;
  const auto paint = [&](const uint8_t* packed, int count) {
    count = std::min(count, size.width - x);
    canvas.put(unpacker.unpack(packed, count, header.bits), count, x, header.image_row(y));
    x += count;
    painted += count;
  };
  for (size_t at = 0, codes = 0; y < size.height; ++codes) {
    if (codes % 65536 == 0) executor.throw_if_stopped();
    if (!metadata::holds(data, at, 2)) return painted == size.pixels();
    const int count = data[at], value = data[at + 1];
    at += 2;
    if (count > 0) {
      std::array<uint8_t, 255> run;
      std::fill_n(run.begin(), count, value);
      paint(run.data(), count);
    } else if (value == kEndOfRow) {
      x = 0, ++y;
    } else if (value == kEndOfPicture) {
      break;
    } else {
      const size_t operand = value == kMove ? 2 : (value * header.bits + 15) / 16 * 2;
      if (!metadata::holds(data, at, operand)) return false;
      if (value == kMove) x = std::min(x + data[at], size.width), y += data[at + 1];
      if (value != kMove) paint(&data[at], value);
      at += operand;
    }
  }
  if (painted < size.pixels()) canvas.note_transparency();
  return true;
}

// Absent unless the header says that one is embedded; empty if it then isn't there.
std::optional<ByteSpan> find_profile(ByteSpan file, const Header& header) {
  const ByteSpan info = file.subspan(kFileHeaderBytes);
  if (header.bytes < 124 || as_text(info.subspan(56, 4)) != "DEBM") return {};
  const uint32_t offset = field(info, 112, 4), length = field(info, 116, 4);
  return metadata::holds(info, offset, length) ? info.subspan(offset, length) : ByteSpan();
}

// In pixels to the metre, if the header is long enough to give it.
Bytes resolution_as_jfif(ByteSpan file, const Header& header) {
  const ByteSpan info = file.subspan(kFileHeaderBytes, header.bytes);
  return metadata::jfif_stating(field(info, 24, 4), field(info, 28, 4), true);
}

}  // namespace

PhotoInfo probe_bmp(ByteSpan file, const ImageLimits& limits) {
  const Header header = read_header(file, limits);
  return describe(header, find_profile(file, header).value_or(ByteSpan()));
}

Metadata metadata_of_bmp(ByteSpan file, const ImageLimits& limits) {
  const Header header = read_header(file, limits);
  const ByteSpan profile = find_profile(file, header).value_or(ByteSpan());
  Metadata found;
  found.icc.assign(profile.begin(), profile.end());
  found.jfif = resolution_as_jfif(file, header);
  return found;
}

Picture decode_bmp(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const Header header = read_header(file, settings.limits);
  const std::optional<ByteSpan> profile = find_profile(file, header);
  Picture picture;
  picture.info = describe(header, profile.value_or(ByteSpan()));
  picture.metadata.jfif = resolution_as_jfif(file, header);
  const Alpha alpha = header.run_coded() || uses_alpha(header) ? Alpha::kStraight : Alpha::kNone;
  PictureCanvas canvas(header.size, {4, false, alpha, header.sample_bits()}, settings,
                       {header.band_height(), executor, settings.outlet});
  canvas.set_profile(profile.value_or(ByteSpan()));
  const bool whole = header.run_coded() ? read_runs(header, canvas, executor)
                                        : header.has_row(header.size.height - 1);
  if (!whole) accept_damage(kBmp, ends_early(), settings, picture);
  if (!header.run_coded()) {
    (header.sample_bits() > 8 ? read_rows<uint16_t> : read_rows<uint8_t>)(header, canvas, executor);
  }
  canvas.finish(picture, [&](bool, Warnings& warnings) {
    if (profile && profile->empty()) warnings.push_back(profile_dropped("it is missing"));
    return profile ? Bytes(profile->begin(), profile->end()) : Bytes();
  });
  return picture;
}

}  // namespace tessera::formats
