#include <algorithm>

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/tiff_descriptions.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/readers.h"
#include "codec/formats/tiff/row_unpacker.h"

namespace tessera::formats {
namespace {

using tiff::kTiff;
using tiff::Samples;
using tiff::TiffFile;

// The first directory as the bytes have it. libtiff reorders IPTC's bytes if they are typed LONG.
struct Directory {
  explicit Directory(ByteSpan file) : reader(metadata::TiffReader::open(file)) {
    if (reader) first = reader->first();
  }

  ByteSpan value(uint16_t tag) const {
    const metadata::TiffField* field = first.find(tag);
    return field != nullptr ? field->value : ByteSpan();
  }

  size_t field_bytes() const {
    size_t bytes = 0;
    for (const metadata::TiffField& field : first.fields) bytes += field.value.size();
    return bytes;
  }

  // Small copies of a page don't count. A chain too long to follow counts as one page more.
  int count_pages() const {
    constexpr int kMostDirectories = 64;
    int pages = 1;
    if (!reader) return pages;
    metadata::TiffDirectory next = first;
    for (int seen = 0; seen < kMostDirectories; ++seen) {
      next = reader->after(next);
      if (next.fields.empty()) return pages;
      const uint64_t kind = reader->integer(next.find(TIFFTAG_SUBFILETYPE));
      if ((kind & FILETYPE_REDUCEDIMAGE) == 0) ++pages;
    }
    return pages + 1;
  }

  std::optional<metadata::TiffReader> reader;
  metadata::TiffDirectory first;
};

// A page, which libtiff decodes in pieces: strips or tiles.
struct Page {
  Page(TiffFile& source, const ImageLimits& limits)
      : file(source),
        size(checked_size(file.field<uint32_t>(TIFFTAG_IMAGEWIDTH),
                          file.field<uint32_t>(TIFFTAG_IMAGELENGTH), limits)),
        format(file),
        tiled(TIFFIsTiled(file.get()) != 0) {
    if (tiled) {
      piece = checked_size(file.field<uint32_t>(TIFFTAG_TILEWIDTH),
                           file.field<uint32_t>(TIFFTAG_TILELENGTH), limits);
    } else {
      const auto rows = file.field<uint32_t>(TIFFTAG_ROWSPERSTRIP);
      piece = {size.width, static_cast<int>(std::clamp<uint32_t>(rows, 1, size.height))};
    }
  }

  size_t row_bytes() const {
    const size_t samples = static_cast<size_t>(piece.width) * format.samples / format.planes;
    return (samples * format.bits + 7) / 8;
  }
  size_t plane_bytes() const { return row_bytes() * piece.height; }

  size_t decoder_bytes() const {
    const auto compression = file.field<uint16_t>(TIFFTAG_COMPRESSION);
    const bool streams = compression == COMPRESSION_NONE || compression == COMPRESSION_LZW ||
                         compression == COMPRESSION_PACKBITS ||
                         compression == COMPRESSION_DEFLATE ||
                         compression == COMPRESSION_ADOBE_DEFLATE;
    // The other codecs may hold a piece again, as pixels, coefficients or a dictionary.
    return plane_bytes() * format.planes * (streams ? 1 : 4) + size_t{32} * piece.width +
           (format.exotic ? 4 * piece.pixels() : 0) +
           (format.colours == 4 ? CmykConverter::kMemoryBytes : 0);
  }

  TiffFile& file;
  Size size;
  Samples format;
  bool tiled;
  Size piece;
};

// Decodes a piece at a time and gives its rows as RGBA.
template <typename Sample>
class PieceReader {
 public:
  PieceReader(const Page& page, bool ideal_inks, Picture& picture)
      : page_(page),
        buffer_(page.format.exotic ? 4 * page.piece.pixels()
                                   : page.plane_bytes() * page.format.planes) {
    if (page.format.exotic) {
      // Or libtiff would turn each piece.
      TIFFSetField(page.file.get(), TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
    } else {
      unpacker_.emplace(page.file, page.format, page.piece.width, picture.metadata.icc,
                        picture.warnings, ideal_inks);
    }
  }

  bool read(int left, int top, int rows) {
    page_.file.start_decoding();
    rows_ = page_.tiled ? page_.piece.height : rows;
    const bool decoded = unpacker_ ? read_samples(left, top) : read_rgba(left, top);
    return decoded && !page_.file.complained();
  }

  const Sample* row(int y, int count) {
    if (unpacker_) {
      return unpacker_->unpack(&buffer_[y * page_.row_bytes()], page_.plane_bytes(), count);
    }
    // The last row comes first.
    return reinterpret_cast<Sample*>(&buffer_[size_t{4} * page_.piece.width * (rows_ - 1 - y)]);
  }

 private:
  bool read_samples(int left, int top) {
    TIFF* file = page_.file.get();
    const auto wanted = static_cast<tmsize_t>(page_.row_bytes() * rows_);
    for (int plane = 0; plane < page_.format.planes; ++plane) {
      uint8_t* out = &buffer_[plane * page_.plane_bytes()];
      std::fill_n(out, wanted, 0);  // a decoder may skip part of it without a word
      const tmsize_t got =
          page_.tiled
              ? TIFFReadEncodedTile(file, TIFFComputeTile(file, left, top, 0, plane), out, wanted)
              : TIFFReadEncodedStrip(file, TIFFComputeStrip(file, top, plane), out, wanted);
      if (got != wanted) return false;
    }
    return true;
  }

  bool read_rgba(int left, int top) {
    std::ranges::fill(buffer_.span(), 0);
    auto* out = reinterpret_cast<uint32_t*>(buffer_.data());
    return (page_.tiled ? TIFFReadRGBATileExt(page_.file.get(), left, top, out, 1)
                        : TIFFReadRGBAStripExt(page_.file.get(), top, out, 1)) != 0;
  }

  const Page& page_;
  Buffer<uint8_t> buffer_;
  std::optional<tiff::RowUnpacker<Sample>> unpacker_;
  int rows_ = 0;
};

template <typename Sample>
void read_pixels(const Page& page, const DecodeSettings& settings, const Executor& executor,
                 Picture& picture) {
  PictureCanvas canvas(page.size, page.format.layout(), settings);
  PieceReader<Sample> reader(page, settings.ideal_inks, picture);
  canvas.set_profile(picture.metadata.icc);
  std::optional<Damage> damage;
  bool has_pixels = false;
  for (int top = 0; top < page.size.height; top += page.piece.height) {
    const int rows = std::min(page.piece.height, page.size.height - top);
    for (int left = 0; left < page.size.width; left += page.piece.width) {
      executor.throw_if_stopped();
      if (!reader.read(left, top, rows)) {
        if (!damage) damage = page.file.damage();
        accept_damage(kTiff, *damage, settings, picture);
        continue;
      }
      const int count = std::min(page.piece.width, page.size.width - left);
      for (int y = 0; y < rows; ++y) canvas.put(reader.row(y, count), count, left, top + y);
      has_pixels = true;
    }
  }
  if (damage && !has_pixels) throw unreadable_error(kTiff, *damage);
  canvas.finish(picture);
}

PhotoInfo describe(const Page& page, const Directory& directory, ByteSpan file) {
  const auto orientation = page.file.field<uint16_t>(TIFFTAG_ORIENTATION);
  // libtiff copies every field, and the piece that it decodes if its bits are in reverse order.
  return {.size = page.size,
          .orientation = metadata::orientation_from(orientation).value_or(Orientation::kUpright),
          .channels = page.format.layout().channels(),
          .decoder_bytes = page.decoder_bytes() + 4 * directory.field_bytes() + file.size(),
          .bits = std::clamp(page.format.bits, 8, 16),
          .alpha = page.format.alpha != Alpha::kNone,
          .frames = directory.count_pages()};
}

Directory read_directory(ByteSpan file) {
  Directory directory(file);
  if (directory.field_bytes() > 2 * file.size())
    throw unreadable_error(kTiff, {false, "its fields overlap"});
  return directory;
}

Metadata read_descriptions(const Directory& directory, ByteSpan file, Warnings& warnings) {
  Metadata found;
  metadata::read_tiff_descriptions(file, found);
  const ByteSpan icc = directory.value(TIFFTAG_ICCPROFILE);
  found.icc.assign(icc.begin(), icc.end());
  if (directory.first.damaged) {
    warnings.push_back(
        metadata::metadata_damaged("A TIFF field, which may be the colour profile,"));
  }
  return found;
}

}  // namespace

PhotoInfo probe_tiff(ByteSpan file, const ImageLimits& limits) {
  const Directory directory = read_directory(file);
  TiffFile source(file);
  return describe(Page(source, limits), directory, file);
}

Metadata metadata_of_tiff(ByteSpan file, const ImageLimits&) {
  Warnings unheard;
  Metadata found = read_descriptions(read_directory(file), file, unheard);
  if (found.icc.empty()) found.icc = metadata::profile_implied_by(file);
  return found;
}

Picture decode_tiff(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const Directory directory = read_directory(file);
  TiffFile source(file);
  const Page page(source, settings.limits);
  Picture picture;
  picture.info = describe(page, directory, file);
  picture.metadata = read_descriptions(directory, file, picture.warnings);
  const Samples& format = page.format;
  if (picture.metadata.icc.empty() && format.colours == 3 && !format.lab) {
    picture.metadata.icc = metadata::profile_implied_by(file);
  }
  (format.wide() ? read_pixels<uint16_t> : read_pixels<uint8_t>)(page, settings, executor, picture);
  if (format.bits > 8 && !format.wide()) picture.warnings.push_back(depth_reduced(format.bits));
  if (format.samples > format.colours + (format.alpha != Alpha::kNone ? 1 : 0)) {
    picture.warnings.push_back(
        {"channels_dropped", "The TIFF file's extra channels were left out."});
  }
  if (picture.info.frames > 1) picture.warnings.push_back(images_dropped());
  return picture;
}

}  // namespace tessera::formats
