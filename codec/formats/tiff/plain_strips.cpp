#include "codec/formats/tiff/plain_strips.h"

#include <tiff.h>

#include <algorithm>
#include <array>

namespace tessera::formats::tiff {
namespace {

bool is_unsigned(const metadata::TiffField* field) {
  return field != nullptr &&
         (field->type == TIFF_SHORT || field->type == TIFF_LONG || field->type == TIFF_LONG8);
}

class Fields {
 public:
  explicit Fields(const metadata::TiffReader& reader) : reader_(reader), page_(reader.first()) {}

  bool damaged() const { return page_.damaged; }
  const metadata::TiffField* find(uint16_t tag) const { return page_.find(tag); }

  // The number that all of a field's elements share. Zero if they don't.
  uint64_t value(uint16_t tag, uint64_t if_absent = 0) const {
    constexpr size_t kMostSamples = 4;
    const metadata::TiffField* field = find(tag);
    if (field == nullptr) return if_absent;
    if (!is_unsigned(field) || field->count > kMostSamples) return 0;
    for (size_t i = 1; i < field->count; ++i) {
      if (reader_.integer(field, i) != reader_.integer(field)) return 0;
    }
    return reader_.integer(field);
  }

 private:
  const metadata::TiffReader& reader_;
  metadata::TiffDirectory page_;
};

bool is_stored_plainly(const Fields& fields) {
  constexpr std::array<std::pair<uint16_t, uint64_t>, 4> kDefaults = {{
      {TIFFTAG_COMPRESSION, COMPRESSION_NONE},
      {TIFFTAG_FILLORDER, FILLORDER_MSB2LSB},
      {TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG},
      {TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT},
  }};
  const auto is_default = [&](const auto& row) {
    return fields.value(row.first, row.second) == row.second;
  };
  return !fields.damaged() && fields.find(TIFFTAG_TILEWIDTH) == nullptr &&
         std::ranges::all_of(kDefaults, is_default);
}

std::optional<PixelLayout> plain_layout(const Fields& fields) {
  const uint64_t bits = fields.value(TIFFTAG_BITSPERSAMPLE);
  const uint64_t photometric = fields.value(TIFFTAG_PHOTOMETRIC);
  const bool grey = photometric == PHOTOMETRIC_MINISBLACK;
  if ((bits != 8 && bits != 16) || (!grey && photometric != PHOTOMETRIC_RGB)) return {};
  const uint64_t extra = fields.value(TIFFTAG_EXTRASAMPLES);
  const Alpha alpha = extra == EXTRASAMPLE_ASSOCALPHA   ? Alpha::kPremultiplied
                      : extra == EXTRASAMPLE_UNASSALPHA ? Alpha::kStraight
                                                        : Alpha::kNone;
  const int samples = (grey ? 1 : 3) + (alpha == Alpha::kNone ? 0 : 1);
  if (fields.value(TIFFTAG_SAMPLESPERPIXEL, 1) != static_cast<uint64_t>(samples)) return {};
  return PixelLayout{samples, grey, alpha, static_cast<int>(bits)};
}

}  // namespace

std::optional<PlainStrips> PlainStrips::find(ByteSpan file) {
  constexpr uint64_t kLongestSide = 1 << 24;  // so that no product overflows
  const auto reader = metadata::TiffReader::open(file);
  if (!reader) return {};
  const Fields fields(*reader);
  const std::optional<PixelLayout> layout = plain_layout(fields);
  const metadata::TiffField* offsets = fields.find(TIFFTAG_STRIPOFFSETS);
  const metadata::TiffField* lengths = fields.find(TIFFTAG_STRIPBYTECOUNTS);
  if (!layout || !is_stored_plainly(fields) || !is_unsigned(offsets) || !is_unsigned(lengths)) {
    return {};
  }
  PlainStrips page(*reader, *offsets, *layout);
  page.width_ = fields.value(TIFFTAG_IMAGEWIDTH);
  page.height_ = fields.value(TIFFTAG_IMAGELENGTH);
  page.strip_rows_ = std::min(fields.value(TIFFTAG_ROWSPERSTRIP, page.height_), page.height_);
  const bool has_size = std::min(page.width_, page.strip_rows_) > 0 &&
                        std::max(page.width_, page.height_) <= kLongestSide;
  if (!has_size || !page.is_whole(*lengths)) return {};
  return page;
}

bool PlainStrips::is_whole(const metadata::TiffField& lengths) const {
  const uint64_t strips = (height_ + strip_rows_ - 1) / strip_rows_;
  if (offsets_.count != strips || lengths.count != strips) return false;
  for (uint64_t strip = 0; strip < strips; ++strip) {
    const uint64_t bytes = std::min(strip_rows_, height_ - strip * strip_rows_) * row_bytes();
    const uint64_t offset = reader_.integer(&offsets_, strip);
    if (offset == 0 || reader_.integer(&lengths, strip) < bytes ||
        !metadata::holds(reader_.data(), offset, bytes)) {
      return false;
    }
  }
  return true;
}

const uint8_t* PlainStrips::row(uint64_t y) const {
  const uint64_t strip_start = reader_.integer(&offsets_, y / strip_rows_);
  return &reader_.data()[strip_start + y % strip_rows_ * row_bytes()];
}

void PlainStrips::read_wide_row(uint64_t y, uint16_t* out) const {
  const uint8_t* in = row(y);
  const size_t high = reader_.endian() == metadata::Endian::kBig ? 0 : 1;
  for (const uint8_t* end = in + row_bytes(); in < end; in += 2) {
    *out++ = static_cast<uint16_t>(in[high] << 8 | in[1 - high]);
  }
}

}  // namespace tessera::formats::tiff
