#include "api/decompress.h"

#include <algorithm>

#include "api/load.h"
#include "api/study/study_stream.h"
#include "codec/formats/envelope/envelope.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/write_image.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/review.h"

namespace tessera::api {
namespace {

OptionList decompress_options() { return {&kFormat}; }

// The result has no orientation tag, so the pixels are turned.
Reply decompress_jpeg(const Request& request, Orientation orientation, PixelFormat format,
                      const Executor& executor) {
  Image image = jpeg::decode(request.upload, request.limits, executor);
  if (orientation != Orientation::kUpright) image = orient(image, orientation, executor);
  Warnings warnings;
  const Bytes icc = formats::read_jpeg_metadata(request.upload, warnings).icc;
  return decoded_reply(image, icc, format, executor);
}

void check_decompress(const Parameters& parameters) {
  static_cast<void>(Options(parameters, decompress_options()));
}

Job prepare_decompress(const Request& request) {
  const PixelFormat format = Options(request.parameters, decompress_options()).get(kFormat);
  require_upload(request.upload);
  if (study::is_container(request.upload)) return prepare_study_decompress(request, format);
  const formats::PhotoInfo info = formats::probe_photo(request.upload, request.limits);
  if (info.format != formats::Format::kJpeg) {
    throw unsupported_format("decompress opens what compress writes, and this upload is " +
                             std::string(formats::format_name(info.format)) + ".");
  }
  const size_t image_bytes = info.size.pixels() * info.channels;
  const size_t metadata_bytes =
      formats::envelope_memory(request.upload, info, {formats::MetadataPolicy::kStrip, {}}, 1).held;
  const size_t working = std::max(decoded_reply_memory(image_bytes, format),
                                  jpeg::review_memory(info.size, info.channels, false));
  return {image_bytes + metadata_bytes + working, info.size.pixels(),
          [request, info, format](const Executor& executor, double) {
            return decompress_jpeg(request, info.orientation, format, executor);
          }};
}

}  // namespace

Reply decoded_reply(ImageView image, ByteSpan icc, PixelFormat format, const Executor& executor) {
  if (format == PixelFormat::kPng) {
    return {"image/png", formats::write_png(image, icc, executor), {}, {}};
  }
  return {image.channels == 1 ? "image/x-portable-graymap" : "image/x-portable-pixmap",
          formats::write_pnm(image),
          {},
          {}};
}

// A PNG is deflated in strips that are then joined, and noise doesn't shrink.
size_t decoded_reply_memory(size_t image_bytes, PixelFormat format) {
  constexpr size_t kDeflateBytes = 2 << 20;
  return format == PixelFormat::kPng ? 2 * image_bytes + kDeflateBytes : image_bytes + 64;
}

Operation decompress_operation() {
  return {"decompress", check_decompress, prepare_decompress, decompress_options};
}

}  // namespace tessera::api
