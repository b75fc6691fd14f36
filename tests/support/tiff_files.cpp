#include "tests/support/tiff_files.h"

#include <tiffio.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "codec/base/c_handle.h"

namespace tessera::testing {
namespace {

// A strip or tile, of every channel or of one plane.
Bytes tiff_piece(ImageView rgb, int left, int top, Size size, int plane, int samples) {
  Bytes piece(size.pixels() * samples);
  const int count = std::min(size.width, rgb.width - left) * samples;
  for (int y = 0; y < std::min(size.height, rgb.height - top); ++y) {
    const uint8_t* in = rgb.row(top + y) + 3 * left + plane;
    uint8_t* out = &piece[static_cast<size_t>(y) * size.width * samples];
    for (int i = 0, step = 3 / samples; i < count; ++i) out[i] = in[i * step];
  }
  return piece;
}

void write_tiff_pieces(TIFF* tiff, ImageView rgb, const TiffForm& form) {
  const bool tiled = form.tile_side > 0;
  Size piece = {form.tile_side, form.tile_side};
  if (tiled) {
    TIFFSetField(tiff, TIFFTAG_TILEWIDTH, piece.width);
    TIFFSetField(tiff, TIFFTAG_TILELENGTH, piece.height);
  } else {
    piece = {rgb.width, form.strip_rows > 0 ? form.strip_rows : rgb.height};
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, piece.height);
  }
  uint32_t index = 0;
  for (int plane = 0; plane < (form.planar ? 3 : 1); ++plane) {
    for (int top = 0; top < rgb.height; top += piece.height) {
      const Size size = {piece.width,
                         tiled ? piece.height : std::min(piece.height, rgb.height - top)};
      for (int left = 0; left < rgb.width; left += piece.width) {
        Bytes samples = tiff_piece(rgb, left, top, size, plane, form.planar ? 1 : 3);
        const auto write = tiled ? TIFFWriteEncodedTile : TIFFWriteEncodedStrip;
        if (write(tiff, index++, samples.data(), std::ssize(samples)) < 0) {
          throw std::runtime_error("libtiff wrote nothing.");
        }
      }
    }
  }
}

}  // namespace

Bytes write_tiff(ImageView rgb, const TiffForm& form) {
  const CHandle<FILE, std::fclose> file(std::tmpfile());
  if (!file) throw std::runtime_error("There is no temporary file.");
  const int descriptor = fileno(file.get());
  {
    const CHandle<TIFF, TIFFClose> tiff(TIFFFdOpen(dup(descriptor), "test", "w"));
    TIFFSetField(tiff.get(), TIFFTAG_IMAGEWIDTH, rgb.width);
    TIFFSetField(tiff.get(), TIFFTAG_IMAGELENGTH, rgb.height);
    TIFFSetField(tiff.get(), TIFFTAG_BITSPERSAMPLE, 8);
    TIFFSetField(tiff.get(), TIFFTAG_SAMPLESPERPIXEL, 3);
    TIFFSetField(tiff.get(), TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_RGB);
    TIFFSetField(tiff.get(), TIFFTAG_COMPRESSION, form.compression);
    TIFFSetField(tiff.get(), TIFFTAG_PLANARCONFIG,
                 form.planar ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
    write_tiff_pieces(tiff.get(), rgb, form);
  }
  Bytes bytes(lseek(descriptor, 0, SEEK_END));
  if (pread(descriptor, bytes.data(), bytes.size(), 0) != std::ssize(bytes)) {
    throw std::runtime_error("The TIFF can't be read back.");
  }
  return bytes;
}

}  // namespace tessera::testing
