#include "codec/formats/decoder.h"

#include "codec/formats/read_photo.h"

namespace tessera::formats {
namespace {

class LocalDecoder : public Decoder {
 public:
  PhotoInfo probe(ByteSpan file, const ImageLimits& limits) const override {
    return probe_photo(file, limits);
  }

  Picture decode(ByteSpan file, const DecodeSettings& settings,
                 const Executor& executor) const override {
    Photo photo = read_photo(file,
                             {settings.limits, settings.conversion.background, settings.salvage,
                              settings.wanted_scale, settings.reconcile_profile},
                             executor);
    return {photo.info,
            Pixels(std::move(photo.pixels)),
            std::nullopt,
            std::move(photo.metadata),
            photo.covered_width,
            photo.covered_height,
            std::move(photo.warnings),
            photo.salvaged};
  }
};

}  // namespace

const Decoder& local_decoder() {
  static const LocalDecoder decoder;
  return decoder;
}

DecodeEstimate estimate_decode(const PhotoInfo& info, const DecodeSettings& settings) {
  return {decoded_size(info, settings.wanted_scale), {info.channels}, info.decoder_bytes};
}

}  // namespace tessera::formats
