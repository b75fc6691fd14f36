#include "codec/formats/tiff/page.h"

#include <algorithm>

#include "codec/formats/reading/readers.h"

namespace tessera::formats::tiff {
namespace {

// Many writers put a whole picture in one strip. Smaller strips decode faster whole.
constexpr size_t kLargestWholeStrip = size_t{8} << 20;

bool is_among(const TiffFile& file, std::initializer_list<int> compressions) {
  return std::ranges::count(compressions, file.field<uint16_t>(TIFFTAG_COMPRESSION)) > 0;
}

// The other codecs may hold a strip or tile again, as pixels, coefficients or a dictionary.
bool holds_little(const TiffFile& file) {
  return is_among(file, {COMPRESSION_NONE, COMPRESSION_LZW, COMPRESSION_PACKBITS,
                         COMPRESSION_DEFLATE, COMPRESSION_ADOBE_DEFLATE});
}

// Not PackBits, since some writers let a run pass the end of a row.
bool decodes_by_rows(const TiffFile& file) {
  return is_among(
      file, {COMPRESSION_NONE, COMPRESSION_LZW, COMPRESSION_DEFLATE, COMPRESSION_ADOBE_DEFLATE,
             COMPRESSION_ZSTD, COMPRESSION_LZMA, COMPRESSION_JPEG});
}

// Whether the rows need no unpacking.
bool is_plain(const Samples& format) {
  return (format.bits == 8 || format.bits == 16) && format.planes == 1 && format.colours != 4 &&
         format.samples == format.colours + (format.alpha != Alpha::kNone ? 1 : 0) &&
         !format.inverted && !format.palette && !format.lab && !format.exotic;
}

}  // namespace

Page::Page(TiffFile& source, const ImageLimits& limits)
    : file(source),
      size(checked_size(file.field<uint32_t>(TIFFTAG_IMAGEWIDTH),
                        file.field<uint32_t>(TIFFTAG_IMAGELENGTH), limits)),
      format(file),
      tiled(TIFFIsTiled(file.get()) != 0) {
  if (tiled) {
    piece = checked_size(file.field<uint32_t>(TIFFTAG_TILEWIDTH),
                         file.field<uint32_t>(TIFFTAG_TILELENGTH), limits);
    return;
  }
  const auto rows = file.field<uint32_t>(TIFFTAG_ROWSPERSTRIP);
  strip_rows = static_cast<int>(std::clamp<uint32_t>(rows, 1, size.height));
  piece = {size.width, strip_rows};
  by_rows = plane_bytes() * format.planes > kLargestWholeStrip && !format.exotic &&
            decodes_by_rows(file) && TIFFScanlineSize64(file.get()) == row_bytes();
  if (by_rows) piece.height = 1;
}

size_t Page::row_bytes() const {
  const size_t samples = static_cast<size_t>(piece.width) * format.samples / format.planes;
  return (samples * format.bits + 7) / 8;
}

PixelLayout Page::layout() const {
  PixelLayout of_rows = format.layout();
  if (is_plain(format)) of_rows.samples = format.samples;
  return of_rows;
}

size_t Page::reader_bytes(size_t field_bytes) const {
  const size_t coded_rows = tiled ? piece.height : strip_rows;
  const size_t in_codec = holds_little(file) ? 0 : 3 * row_bytes() * coded_rows * format.planes;
  // libtiff copies every field, and the data that it decodes if its bits are in reverse order.
  const bool copies_data =
      !holds_little(file) || file.field<uint16_t>(TIFFTAG_FILLORDER) != FILLORDER_MSB2LSB;
  const size_t in_libtiff = 4 * field_bytes + (copies_data ? file.bytes().size() : 0);
  return plane_bytes() * format.planes + in_codec + in_libtiff * (by_rows ? format.planes : 1) +
         size_t{32} * piece.width + (format.exotic ? 4 * piece.pixels() : 0) +
         (format.colours == 4 ? CmykConverter::kMemoryBytes : 0);
}

template <typename Sample>
PieceReader<Sample>::PieceReader(const Page& page, bool ideal_inks, Bytes& icc, Warnings& warnings)
    : page_(page),
      buffer_(page.format.exotic ? 4 * page.piece.pixels()
                                 : page.plane_bytes() * page.format.planes),
      last_used_(&page.file) {
  if (page.format.exotic) {
    // Or libtiff would turn each piece.
    TIFFSetField(page.file.get(), TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  } else if (!is_plain(page.format)) {
    unpacker_.emplace(page.file, page.format, page.piece.width, icc, warnings, ideal_inks);
  }
  for (int plane = 1; page.by_rows && plane < page.format.planes; ++plane) {
    of_later_planes_.emplace_back(page.file.bytes());
  }
}

template <typename Sample>
bool PieceReader<Sample>::read(int left, int top, int rows) {
  if (top < damaged_until_) return false;
  rows_ = page_.tiled ? page_.piece.height : rows;
  for (int plane = 0; plane < (page_.format.exotic ? 1 : page_.format.planes); ++plane) {
    last_used_ = page_.by_rows && plane > 0 ? &of_later_planes_[plane - 1] : &page_.file;
    last_used_->start_decoding();
    const bool decoded = page_.format.exotic ? read_rgba(left, top) : read_plane(plane, left, top);
    if (decoded && !last_used_->complained()) continue;
    if (page_.by_rows) damaged_until_ = (top / page_.strip_rows + 1) * page_.strip_rows;
    return false;
  }
  return true;
}

template <typename Sample>
const Sample* PieceReader<Sample>::row(int y, int count) {
  if (page_.format.exotic) {
    // The last row comes first.
    return reinterpret_cast<Sample*>(&buffer_[size_t{4} * page_.piece.width * (rows_ - 1 - y)]);
  }
  const uint8_t* stored = &buffer_[y * page_.row_bytes()];
  if (unpacker_) return unpacker_->unpack(stored, page_.plane_bytes(), count);
  return reinterpret_cast<const Sample*>(stored);
}

template <typename Sample>
bool PieceReader<Sample>::read_plane(int plane, int left, int top) {
  TIFF* file = last_used_->get();
  const auto wanted = static_cast<tmsize_t>(page_.row_bytes() * rows_);
  uint8_t* out = &buffer_[plane * page_.plane_bytes()];
  std::fill_n(out, wanted, 0);  // a decoder may skip part of it without a word
  if (page_.by_rows) return TIFFReadScanline(file, out, top, plane) == 1;
  if (page_.tiled) {
    return TIFFReadEncodedTile(file, TIFFComputeTile(file, left, top, 0, plane), out, wanted) ==
           wanted;
  }
  return TIFFReadEncodedStrip(file, TIFFComputeStrip(file, top, plane), out, wanted) == wanted;
}

template <typename Sample>
bool PieceReader<Sample>::read_rgba(int left, int top) {
  std::ranges::fill(buffer_.span(), 0);
  auto* out = reinterpret_cast<uint32_t*>(buffer_.data());
  return (page_.tiled ? TIFFReadRGBATileExt(page_.file.get(), left, top, out, 1)
                      : TIFFReadRGBAStripExt(page_.file.get(), top, out, 1)) != 0;
}

template class PieceReader<uint8_t>;
template class PieceReader<uint16_t>;

}  // namespace tessera::formats::tiff
