#include "codec/pipeline/decompress.h"

#include <algorithm>
#include "codec/formats/write_image.h"
#include "codec/formats/writing/write_png.h"
#include "codec/pipeline/pipeline.h"
#include "codec/pipeline/restore.h"
#include "codec/writers/study_writer.h"
#include "tessera/archive.h"

namespace tessera {
namespace {

Task<Decompressed> plan_study_file(ByteSpan file, PixelFormat format, const ImageLimits& limits,
                                   size_t threads) {
  const study::Container container = study::open_container(file, limits);
  const study::Shape shape = container.shape;
  const size_t opened = writers::kStudySpareBytes + shape.samples() + 2 * container.icc.size();
  const size_t writing = pixel_file_memory(opened, format);
  return {shape.size.pixels(),
          opened + std::max(container.codec->decode_memory(shape, threads), writing), writing,
          [container, format](const Executor& executor) {
            return pixel_file(study::decode(container, executor).image, container.icc, format,
                              executor);
          }};
}

// Of the losses that concern the pixels, since neither format was going to carry metadata.
Warnings warnings_for(const formats::Picture& picture, bool png) {
  Warnings warnings;
  for (Warning warning : picture.warnings) {
    if (warning.code == "alpha_flattened") {
      warning.detail = "PNM has no transparency, so the image was laid on white. PNG keeps it.";
    }
    if (!warning.code.starts_with("metadata_")) warnings.push_back(std::move(warning));
  }
  const bool grey = picture.pixels.format().colours == 1;
  if (!png && !formats::ColourPlan{OutputColour::kSrgb}.accepts(picture.metadata.icc, grey)) {
    warnings.push_back({"profile_dropped",
                        "PNM has no place for a colour profile, and the samples aren't sRGB. PNG "
                        "keeps the profile."});
  }
  return warnings;
}

// PNG keeps transparency and depth, and PNM has neither.
Task<Decompressed> plan_pixel_file(ByteSpan file, PixelFormat format, const ImageLimits& limits,
                                   size_t threads) {
  const bool png = format == PixelFormat::kPng;
  formats::Conversion conversion = png ? formats::Conversion() : formats::Conversion::to_plain();
  conversion.keeps_gain_map = false;
  const PicturePlan plan =
      plan_picture(probe_upload(file, limits), {.limits = limits}, conversion, threads);
  const size_t writing = pixel_file_memory(plan.picture_bytes(), format);
  return {plan.info.size.pixels(), plan.peak_with(writing), writing,
          [plan, png](const Executor& executor) {
            const formats::Picture picture = make_picture(plan, executor);
            const Pixels& pixels = picture.pixels;
            Decompressed made =
                png ? Decompressed{"image/png", formats::write_png(pixels.view(), pixels.format(),
                                                                   {.icc = picture.metadata.icc,
                                                                    .hdr = picture.hdr},
                                                                   Effort::kFast, executor)}
                    : pixel_file(pixels.view(), {}, PixelFormat::kPnm, executor);
            made.warnings = warnings_for(picture, png);
            return made;
          }};
}

}  // namespace

Image open_result(ByteSpan file, const Settings& settings, const Executor& executor) {
  if (study::is_container(file)) {
    return study::decode(study::open_container(file, settings.limits), executor).image;
  }
  const Settings whole = {.background = settings.background, .limits = settings.limits};
  return make_picture(plan_plain_picture(file, whole, executor.concurrency()), executor)
      .pixels.take();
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
  return (study::is_container(file) ? plan_study_file : plan_pixel_file)(file, format, limits,
                                                                         threads);
}

}  // namespace tessera
