#include <algorithm>

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/tiff_descriptions.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/readers.h"
#include "codec/formats/tiff/page.h"
#include "codec/formats/tiff/plain_strips.h"

namespace tessera::formats {
namespace {

using tiff::kTiff;
using tiff::Page;
using tiff::PlainStrips;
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

  uint64_t integer(uint16_t tag) const { return reader ? reader->integer(first.find(tag)) : 0; }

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

template <typename Sample>
void read_pixels(const Page& page, const DecodeSettings& settings, const Executor& executor,
                 Picture& picture) {
  PictureCanvas canvas(page.size, page.layout(), settings,
                       {page.band_height(), executor, settings.outlet});
  tiff::PieceReader<Sample> reader(page, settings.ideal_inks, picture.metadata.icc,
                                   picture.warnings);
  canvas.set_profile(picture.metadata.icc);
  std::optional<Damage> damage;
  bool has_pixels = false;
  for (int top = 0; top < page.size.height; top += page.piece.height) {
    const int rows = std::min(page.piece.height, page.size.height - top);
    for (int left = 0; left < page.size.width; left += page.piece.width) {
      executor.throw_if_stopped();
      const bool intact = reader.read(left, top, rows);
      if (!intact) {
        if (!damage) damage = reader.damage();
        accept_damage(kTiff, *damage, settings, picture);
      }
      has_pixels |= intact;
      const int count = std::min(page.piece.width, page.size.width - left);
      for (int y = 0; y < rows; ++y) {
        if (intact) canvas.put(reader.row(y, count), count, left, top + y);
        if (!page.tiled) canvas.rows_done(top + y + 1);
      }
    }
    if (page.tiled) canvas.rows_done(top + rows);
  }
  if (damage && !has_pixels) throw unreadable_error(kTiff, *damage);
  canvas.finish(picture);
}

void read_page(const Page& page, const DecodeSettings& settings, const Executor& executor,
               Picture& picture) {
  const Samples& format = page.format;
  if (picture.metadata.icc.empty() && format.colours == 3 && !format.lab) {
    picture.metadata.icc = metadata::profile_implied_by(page.file.bytes());
  }
  (format.wide() ? read_pixels<uint16_t> : read_pixels<uint8_t>)(page, settings, executor, picture);
  if (format.bits > 8 && !format.wide()) picture.warnings.push_back(depth_reduced(format.bits));
  if (format.samples > format.colours + (format.alpha != Alpha::kNone ? 1 : 0)) {
    picture.warnings.push_back(
        {"channels_dropped", "The TIFF file's extra channels were left out."});
  }
}

void read_page(const PlainStrips& page, ByteSpan file, const DecodeSettings& settings,
               const Executor& executor, Picture& picture) {
  const Size size = picture.info.size;
  const PixelLayout layout = page.layout();
  Bytes& icc = picture.metadata.icc;
  if (icc.empty() && !layout.grey) icc = metadata::profile_implied_by(file);
  PictureCanvas canvas(size, layout, settings, {1, executor});
  canvas.set_profile(icc);
  std::vector<uint16_t> wide(layout.bits > 8 ? static_cast<size_t>(size.width) * layout.samples
                                             : 0);
  for (int y = 0; y < size.height; ++y) {
    if (y % kRowsPerPoll == 0) executor.throw_if_stopped();
    if (wide.empty()) {
      canvas.put(page.row(y), size.width, 0, y);
    } else {
      page.read_wide_row(y, wide.data());
      canvas.put(wide.data(), size.width, 0, y);
    }
    canvas.rows_done(y + 1);
  }
  canvas.finish(picture);
}

PhotoInfo describe(const Page& page, const Directory& directory) {
  const auto orientation = page.file.field<uint16_t>(TIFFTAG_ORIENTATION);
  return {.size = page.size,
          .orientation = metadata::orientation_from(orientation).value_or(Orientation::kUpright),
          .channels = page.format.layout().channels(),
          .decoder_bytes = page.reader_bytes(directory.field_bytes()),
          .bits = std::clamp(page.format.bits, 8, 16),
          .alpha = page.format.alpha != Alpha::kNone,
          .frames = directory.count_pages(),
          .band_rows = Bands{page.band_height()}.rows_held()};
}

PhotoInfo describe(const PlainStrips& page, const Directory& directory, const ImageLimits& limits) {
  const Size size = checked_size(page.width(), page.height(), limits);
  const uint64_t orientation = directory.integer(TIFFTAG_ORIENTATION);
  PhotoInfo info = {
      .size = size,
      .orientation = metadata::orientation_from(orientation).value_or(Orientation::kUpright),
      .decoder_bytes = size_t{8} * size.width + 2 * directory.field_bytes(),
      .frames = directory.count_pages(),
      .band_rows = Bands{1}.rows_held()};
  state_layout(page.layout(), info);
  return info;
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
  if (const auto plain = PlainStrips::find(file)) return describe(*plain, directory, limits);
  TiffFile source(file);
  return describe(Page(source, limits), directory);
}

Metadata metadata_of_tiff(ByteSpan file, const ImageLimits&) {
  Warnings unheard;
  Metadata found = read_descriptions(read_directory(file), file, unheard);
  if (found.icc.empty()) found.icc = metadata::profile_implied_by(file);
  return found;
}

Picture decode_tiff(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const Directory directory = read_directory(file);
  Picture picture;
  picture.metadata = read_descriptions(directory, file, picture.warnings);
  if (const auto plain = PlainStrips::find(file)) {
    picture.info = describe(*plain, directory, settings.limits);
    read_page(*plain, file, settings, executor, picture);
  } else {
    TiffFile source(file);
    const Page page(source, settings.limits);
    picture.info = describe(page, directory);
    read_page(page, settings, executor, picture);
  }
  if (picture.info.frames > 1) picture.warnings.push_back(images_dropped());
  return picture;
}

}  // namespace tessera::formats
