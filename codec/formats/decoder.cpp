#include "codec/formats/decoder.h"

#include <algorithm>
#include <atomic>

#include "codec/formats/colour/reconcile.h"
#include "codec/formats/convert.h"
#include "codec/formats/gain_map/follow.h"
#include "codec/formats/identify.h"
#include "codec/formats/reading/band_resizer.h"
#include "codec/formats/reading/readers.h"
#include "codec/image/resize_pixels.h"

namespace tessera::formats {
namespace {

struct Reader {
  Format format;
  std::string_view name;
  PhotoInfo (*probe)(ByteSpan, const ImageLimits&);
  Picture (*decode)(ByteSpan, const DecodeSettings&, const Executor&);
  Metadata (*read_metadata)(ByteSpan, const ImageLimits&);
};

Metadata no_metadata(ByteSpan, const ImageLimits&) { return {}; }

constexpr std::array kReaders = {
    Reader{Format::kJpeg, "jpeg", probe_jpeg, decode_jpeg, metadata_of_jpeg},
    Reader{Format::kPng, "png", probe_png, decode_png, metadata_of_png},
    Reader{Format::kPnm, "pnm", probe_pnm, decode_pnm, no_metadata},
    Reader{Format::kBmp, "bmp", probe_bmp, decode_bmp, metadata_of_bmp},
    Reader{Format::kGif, "gif", probe_gif, decode_gif, metadata_of_gif},
    Reader{Format::kWebp, "webp", probe_webp, decode_webp, metadata_of_webp},
    Reader{Format::kTiff, "tiff", probe_tiff, decode_tiff, metadata_of_tiff},
    Reader{Format::kHeif, "heif", probe_heif, decode_heif, metadata_of_heif},
    Reader{Format::kAvif, "avif", probe_heif, decode_heif, metadata_of_heif},
    Reader{Format::kRaw, "raw", probe_raw, decode_raw, metadata_of_raw},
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

class LocalDecoder : public Decoder {
 public:
  PhotoInfo probe(ByteSpan file, const ImageLimits& limits) const override {
    const Format format = identify(file);
    PhotoInfo info = reader_for(format).probe(file, limits);
    complete(info, format);
    return info;
  }

  Metadata read_metadata(ByteSpan file, const ImageLimits& limits) const override {
    return reader_for(identify(file)).read_metadata(file, limits);
  }

  Picture decode(ByteSpan file, const DecodeSettings& settings,
                 const Executor& executor) const override {
    const Format format = identify(file);
    Picture picture = reader_for(format).decode(file, settings, executor);
    complete(picture.info, format);
    picture.info.channels = picture.pixels.format().colours;
    if (settings.resize && !picture.shows(*settings.resize)) {
      picture.pixels = resize(picture.pixels, *settings.resize, executor);
      picture.part = settings.resize->source;
    }
    if (settings.reconcile_profile) {
      reconcile_profile(picture.metadata.icc, picture.pixels, picture.warnings);
    }
    return picture;
  }
};

std::atomic<const Decoder*> chosen_decoder = nullptr;

}  // namespace

std::string_view format_name(Format format) { return reader_for(format).name; }

const Decoder& local_decoder() {
  static const LocalDecoder decoder;
  return decoder;
}

const Decoder& upload_decoder() {
  const Decoder* chosen = chosen_decoder;
  return chosen != nullptr ? *chosen : local_decoder();
}

void set_upload_decoder(const Decoder& decoder) { chosen_decoder = &decoder; }

DecodeEstimate estimate_decode(const PhotoInfo& info, const DecodeSettings& settings,
                               size_t threads) {
  DecodeEstimate estimate{
      settings.resize ? settings.resize->size : info.size,
      converted_format({info.channels, info.alpha, info.bits}, settings.conversion),
      info.decoder_bytes};
  const SampleFormat format = estimate.format;
  if (settings.resize && info.band_rows > 0) {
    estimate.working_bytes +=
        Size{info.size.width, info.band_rows}.pixels() * format.pixel_bytes() +
        BandResizer::memory(info.size, info.band_rows, format, estimate.size, threads);
  } else {
    // Pixels that all turn out to be opaque are copied without their alpha.
    const size_t copies = (format.alpha ? opaque_form(format).pixel_bytes() : 0) +
                          (settings.resize ? format.pixel_bytes() : 0);
    estimate.working_bytes += info.size.pixels() * copies;
    if (settings.resize) estimate.working_bytes += resize_memory(info.size, format, threads);
  }
  const size_t idle_lanes = info.lanes - std::min(info.lanes, threads);
  estimate.working_bytes -= std::min(idle_lanes * info.lane_bytes, info.decoder_bytes);
  if (const Size map = gain_map::decoded_size(info, settings); info.gain_map && map.pixels() > 0) {
    estimate.gain_map_bytes = map.pixels() * info.gain_map->channels;
    estimate.working_bytes += info.gain_map->decoder_bytes + estimate.gain_map_bytes;
  }
  return estimate;
}

}  // namespace tessera::formats
