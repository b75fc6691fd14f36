#include "codec/plan/picture_plan.h"

#include <algorithm>
#include "codec/formats/convert.h"
#include "codec/formats/envelope/envelope.h"
#include "codec/formats/gain_map/settle.h"
#include "codec/formats/metadata/policy.h"
#include "codec/image/resize_pixels.h"
#include "codec/plan/framing.h"

namespace tessera {
namespace {

// A result that is meant to be small shouldn't be mostly profile.
formats::ColourPlan plan_colour(const Settings& settings, const formats::Geometry& geometry) {
  const bool strips =
      !formats::keeps_descriptions(settings.metadata.value_or(MetadataPolicy::kKeep));
  return {settings.colour, !settings.lossless && (geometry.resized() || strips)};
}

// Colours are converted before they are rounded, or laid on a background of the new space. So are
// HDR samples that a gain map will bring to standard range.
formats::Conversion while_decoding(formats::Conversion conversion,
                                   const formats::ColourPlan& colour,
                                   const formats::PhotoInfo& info) {
  const bool map_makes_sdr = info.gain_map && info.gain_map->makes_sdr;
  if (!colour.converts() && !map_makes_sdr) return conversion;
  conversion.keeps_hdr |= map_makes_sdr;
  conversion.keeps_alpha = true;
  conversion.most_bits = 16;
  return conversion;
}

}  // namespace

SampleFormat PicturePlan::format() const {
  return formats::converted_format(formats::estimate_decode(info, decoding).format, conversion);
}

size_t PicturePlan::shaping_bytes() const {
  const formats::DecodeEstimate decoded = formats::estimate_decode(info, decoding);
  const size_t shaped = size().pixels() * decoded.format.pixel_bytes();
  const bool resizes = seeks_focus || geometry.stored_plan() != decoding.resize;
  const size_t reshaping = resizes || geometry.turned() ? shaped : 0;
  const size_t filters = resizes ? resize_memory(decoded.size, decoded.format, threads) : 0;
  const bool maps_tones = colour.converts() && info.hdr_samples && decoding.conversion.keeps_hdr;
  return reshaping + filters + colour.working_bytes() + (maps_tones ? shaped : 0) +
         (conversion == decoding.conversion ? 0 : picture_bytes());
}

size_t PicturePlan::peak_bytes() const {
  constexpr size_t kKeptByAHeap = 2 << 20;  // of the decoder's small blocks, once they are freed
  const formats::DecodeEstimate decoded = formats::estimate_decode(info, decoding, threads);
  // Each thread has a heap of its own.
  const size_t kept =
      std::max(kKeptByAHeap, std::min(threads * kKeptByAHeap, decoded.working_bytes));
  return decoded.pixel_bytes() + std::max(decoded.working_bytes, kept + shaping_bytes());
}

size_t PicturePlan::metadata_bytes() const {
  const size_t map = formats::estimate_decode(info, decoding).gain_map_bytes;
  return formats::envelope_memory(upload, info, {MetadataPolicy::kStrip, {}}, 1).held + map +
         (map > 0 ? formats::gain_map::settle_memory(info, geometry) : 0);
}

size_t PicturePlan::peak_with(size_t working) const {
  return metadata_bytes() + std::max(peak_bytes(), picture_bytes() + working);
}

InputReport PicturePlan::input_report() const {
  return {std::string(formats::format_name(info.format)),
          oriented_size(info.size, info.orientation), upload.size()};
}

void require_upload(ByteSpan upload) {
  if (upload.empty())
    throw Error(ErrorKind::kInvalidArgument, "empty_body", "The upload is empty.");
}

ProbedUpload probe_upload(ByteSpan upload, const ImageLimits& limits,
                          const formats::Decoder& decoder) {
  require_upload(upload);
  return {upload, &decoder, decoder.probe(upload, limits)};
}

PicturePlan plan_picture(const ProbedUpload& upload, const Settings& settings,
                         const formats::Conversion& conversion, size_t threads) {
  const formats::Geometry geometry = plan_geometry(upload.info, settings);
  const Framing framing = {geometry, seeks_focus(geometry, settings)};
  const formats::ColourPlan colour = plan_colour(settings, geometry);
  const formats::DecodeSettings decoding = {
      .limits = settings.limits,
      .conversion = while_decoding(conversion, colour, upload.info),
      .salvage = settings.salvage,
      .resize = shared_resize({&framing, 1}),
      .probed = upload.info};
  return {upload.file, upload.decoder, upload.info,  decoding, geometry,
          conversion,  threads,        settings.hdr, colour,   framing.seeks_focus};
}

PicturePlan plan_plain_picture(ByteSpan upload, const Settings& settings, size_t threads) {
  return plan_picture(probe_upload(upload, settings.limits), settings,
                      formats::Conversion::to_plain(settings.background), threads);
}

}  // namespace tessera
