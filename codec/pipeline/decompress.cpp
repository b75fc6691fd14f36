#include "codec/pipeline/decompress.h"

#include <algorithm>
#include "codec/formats/envelope/envelope.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/write_image.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/review.h"
#include "codec/pipeline/restore.h"
#include "codec/writers/study_writer.h"
#include "tessera/archive.h"

namespace tessera {
namespace {

Task<OpenedFile> plan_opening_study(ByteSpan file, const ImageLimits& limits, size_t threads) {
  const study::Container container = study::open_container(file, limits);
  const study::Shape shape = container.shape;
  const size_t opened = writers::kStudySpareBytes + shape.samples() + 2 * container.icc.size();
  return {shape.size.pixels(), opened + container.codec->decode_memory(shape, threads), opened,
          [container](const Executor& executor) {
            return OpenedFile{study::decode(container, executor).image,
                              {container.icc.begin(), container.icc.end()}};
          }};
}

Task<OpenedFile> plan_opening_jpeg(ByteSpan file, const formats::PhotoInfo& info,
                                   const ImageLimits& limits) {
  const size_t image_bytes = info.size.pixels() * info.channels;
  const size_t opened =
      image_bytes + formats::envelope_memory(file, info, {MetadataPolicy::kStrip, {}}, 1).held;
  const size_t working =
      std::max(image_bytes, jpeg::review_memory(info.size, info.channels, false));
  return {info.size.pixels(), opened + working, opened, [=](const Executor& executor) {
            Image image = jpeg::decode(file, limits, executor);
            if (info.orientation != Orientation::kUpright)
              image = orient(image, info.orientation, executor);
            Warnings warnings;
            return OpenedFile{std::move(image), formats::read_jpeg_metadata(file, warnings).icc};
          }};
}

}  // namespace

Task<OpenedFile> plan_opening(ByteSpan file, const ImageLimits& limits, size_t threads) {
  require_upload(file);
  if (study::is_container(file)) return plan_opening_study(file, limits, threads);
  const formats::PhotoInfo info = probe_upload(file, limits).info;
  if (info.format != formats::Format::kJpeg) {
    throw unsupported_format("decompress opens what compress writes, and this upload is " +
                             std::string(formats::format_name(info.format)) + ".");
  }
  return plan_opening_jpeg(file, info, limits);
}

Decompressed pixel_file(ImageView image, ByteSpan icc, PixelFormat format,
                        const Executor& executor) {
  if (format == PixelFormat::kPng) return {"image/png", formats::write_png(image, icc, executor)};
  return {image.channels == 1 ? "image/x-portable-graymap" : "image/x-portable-pixmap",
          formats::write_pnm(image)};
}

// A PNG is deflated in strips that are then joined, and noise doesn't shrink.
size_t pixel_file_memory(size_t image_bytes, PixelFormat format) {
  constexpr size_t kDeflateBytes = 2 << 20;
  return format == PixelFormat::kPng ? 2 * image_bytes + kDeflateBytes : image_bytes + 64;
}

Task<Decompressed> plan_decompress(ByteSpan file, PixelFormat format, const ImageLimits& limits,
                                   size_t threads) {
  if (is_archive(file)) return plan_restore(file, limits, threads);
  const Task<OpenedFile> opening = plan_opening(file, limits, threads);
  const size_t writing = pixel_file_memory(opening.product_bytes, format);
  return {opening.pixels, std::max(opening.peak_bytes, opening.product_bytes + writing), writing,
          [opening, format](const Executor& executor) {
            const OpenedFile opened = opening.run(executor);
            return pixel_file(opened.image, opened.icc, format, executor);
          }};
}

}  // namespace tessera
