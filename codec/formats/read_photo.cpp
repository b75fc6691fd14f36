#include "codec/formats/read_photo.h"

#include <algorithm>

#include "codec/formats/colour/profile.h"
#include "codec/formats/identify.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

struct Reader {
  Format format;
  std::string_view name;
  decltype(&probe_photo) probe;
  decltype(&read_photo) read;
};

constexpr std::array kReaders = {
    Reader{Format::kJpeg, "jpeg", probe_jpeg, read_jpeg},
    Reader{Format::kPng, "png", probe_png, read_png},
    Reader{Format::kPnm, "pnm", probe_pnm, read_pnm},
    Reader{Format::kBmp, "bmp", probe_bmp, read_bmp},
    Reader{Format::kGif, "gif", probe_gif, read_gif},
    Reader{Format::kWebp, "webp", probe_webp, read_webp},
    Reader{Format::kTiff, "tiff", probe_tiff, read_tiff},
    Reader{Format::kHeif, "heif", probe_heif, read_heif},
    Reader{Format::kAvif, "avif", probe_heif, read_heif},
};

// The libraries' own state, lookup tables and a parsed XMP packet of ordinary size.
constexpr size_t kFixedBytes = size_t{2} << 20;

const Reader& reader_for(Format format) {
  return *std::ranges::find(kReaders, format, &Reader::format);
}

void complete(PhotoInfo& info, Format format) {
  info.format = format;
  info.decoder_bytes += kFixedBytes;
}

}  // namespace

std::string_view format_name(Format format) { return reader_for(format).name; }

PhotoInfo probe_photo(ByteSpan file, const ImageLimits& limits) {
  const Format format = identify(file);
  PhotoInfo info = reader_for(format).probe(file, limits);
  complete(info, format);
  return info;
}

Size decoded_size(const PhotoInfo& info, double wanted_scale) {
  const int divisor = info.format == Format::kJpeg ? jpeg_reduction(wanted_scale) : 1;
  return {(info.size.width + divisor - 1) / divisor, (info.size.height + divisor - 1) / divisor};
}

Photo read_photo(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  const Format format = identify(file);
  Photo photo = reader_for(format).read(file, options, executor);
  complete(photo.info, format);
  photo.info.channels = photo.pixels.channels();
  if (options.reconcile_profile)
    reconcile_profile(photo.metadata.icc, photo.pixels, photo.warnings);
  return photo;
}

}  // namespace tessera::formats
