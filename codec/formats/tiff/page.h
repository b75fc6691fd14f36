#pragma once

#include <algorithm>
#include <deque>

#include "codec/formats/tiff/row_unpacker.h"
#include "codec/image/image.h"
#include "codec/image/limits.h"

namespace tessera::formats::tiff {

// A page, which libtiff decodes in pieces: tiles, strips, or single rows of a very large strip.
struct Page {
  Page(TiffFile& source, const ImageLimits& limits);

  // Of one plane of a piece.
  size_t row_bytes() const;
  size_t plane_bytes() const { return row_bytes() * piece.height; }

  // How many rows are begun before the first of them is finished.
  int band_height() const { return tiled ? std::min(piece.height, size.height) : 1; }

  // Of the rows that a PieceReader gives.
  PixelLayout layout() const;

  // What a PieceReader needs, given the size of the page's fields.
  size_t reader_bytes(size_t field_bytes) const;

  TiffFile& file;
  Size size;
  Samples format;
  bool tiled;
  Size piece;
  int strip_rows = 0;
  bool by_rows = false;
};

// Decodes a piece at a time, from the top down, as uint8_t or uint16_t.
template <typename Sample>
class PieceReader {
 public:
  // Uses `icc` up if it converts the colours.
  PieceReader(const Page& page, bool ideal_inks, Bytes& icc, Warnings& warnings);

  // If it returns false, `damage` says why.
  bool read(int left, int top, int rows);
  Damage damage() const { return last_used_->damage(); }

  // The first `count` pixels of a row of that piece, valid until the next call.
  const Sample* row(int y, int count);

 private:
  bool read_plane(int plane, int left, int top);
  bool read_rgba(int left, int top);

  const Page& page_;
  Buffer<uint8_t> buffer_;
  std::optional<RowUnpacker<Sample>> unpacker_;
  std::deque<TiffFile> of_later_planes_;  // libtiff keeps its place in only one strip
  TiffFile* last_used_;
  int rows_ = 0;
  int damaged_until_ = 0;  // the end of a strip in which a row failed
};

}  // namespace tessera::formats::tiff
