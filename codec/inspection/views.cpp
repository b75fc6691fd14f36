#include "codec/inspection/views.h"

#include <algorithm>
#include "codec/jpeg/encode.h"
#include "codec/jpeg/review.h"
#include "codec/jpeg/trace.h"
#include "codec/pipeline/decompress.h"
#include "codec/pipeline/pipeline.h"
#include "codec/study/codec.h"
#include "codec/study/transforms/principal_components.h"
#include "codec/study/views.h"
#include "codec/writers/jpeg/jpeg_plan.h"

namespace tessera::inspection {
namespace {

using formats::Picture;

Decompressed png_of(ImageView image, Warnings warnings, const Executor& executor) {
  Decompressed png = pixel_file(image, {}, PixelFormat::kPng, executor);
  png.warnings = std::move(warnings);
  return png;
}

// WebP stores grey as RGB.
Image as_grey(ImageView rgb) {
  Image grey(rgb.size(), 1);
  const ByteSpan samples = rgb.samples();
  for (size_t i = 0; i < rgb.size().pixels(); ++i) grey.row(0)[i] = samples[3 * i + 1];
  return grey;
}

size_t png_memory(size_t bytes) { return bytes + pixel_file_memory(bytes, PixelFormat::kPng); }

// A task that makes the picture and then needs `working` bytes beside it.
template <typename Product>
Task<Product> task_on_picture(const PicturePlan& plan, size_t working,
                              const std::function<Product(const Picture&, const Executor&)>& show) {
  return {plan.info.size.pixels(), plan.peak_with(working), 0,
          [plan, show](const Executor& executor) {
            return show(make_picture(plan, executor), executor);
          }};
}

}  // namespace

Task<Decompressed> plan_error_view(ByteSpan upload, const Settings& settings, double gain,
                                   size_t threads) {
  Settings unmeasured = settings;
  unmeasured.metrics = metrics::Level::kNone;
  const Task<Result> compress = plan_compress(upload, unmeasured, threads);
  const PicturePlan plan = plan_plain_picture(upload, settings, threads);
  const size_t showing =
      plan.metadata_bytes() + std::max(plan.peak_bytes(), png_memory(plan.picture_bytes()));
  return {compress.pixels, plan.picture_bytes() + std::max(compress.peak_bytes, showing), 0,
          [=](const Executor& executor) {
            Image image = open_result(compress.run(executor).file, settings, executor);
            const Picture picture = make_picture(plan, executor);
            if (image.channels() > picture.pixels.format().colours) image = as_grey(image);
            study::turn_into_error_image(image, picture.pixels.view(), gain, executor);
            return png_of(image, picture.warnings, executor);
          }};
}

Task<Decompressed> plan_spectrum_view(ByteSpan upload, const Settings& settings, size_t threads) {
  const PicturePlan plan = plan_plain_picture(upload, settings, threads);
  const size_t working =
      std::max(study::spectrum_memory(plan.size(), threads), png_memory(plan.size().pixels()));
  return task_on_picture<Decompressed>(
      plan, working, [](const Picture& picture, const Executor& executor) {
        return png_of(study::spectrum_image(picture.pixels.view(), executor), picture.warnings,
                      executor);
      });
}

Task<Decompressed> plan_basis_view(int block_side) {
  return {0, png_memory(study::basis_image_size(block_side).pixels()), 0,
          [block_side](const Executor& executor) {
            return png_of(study::basis_image(block_side), {}, executor);
          }};
}

Task<Eigenvalues> plan_eigenvalues(ByteSpan upload, const Settings& settings, size_t count,
                                   size_t threads) {
  const PicturePlan plan = plan_plain_picture(upload, settings, threads);
  const study::ComponentsWanted wanted = {count};
  const size_t working = study::principal_components_memory(plan.size(), wanted, threads).peak;
  return task_on_picture<Eigenvalues>(
      plan, working, [wanted](const Picture& picture, const Executor& executor) {
        const ImageView image = picture.pixels.view();
        const double degrees_of_freedom = std::max(1, image.width - 1);
        Eigenvalues values = {image.size(), {}, picture.warnings};
        for (int channel = 0; channel < image.channels; ++channel) {
          auto found = study::principal_components(image, channel, wanted, executor);
          for (double& energy : found.energies) energy /= degrees_of_freedom;
          values.channels.push_back({study::rgb_name(channel, image.channels),
                                     found.total_energy / degrees_of_freedom,
                                     std::move(found.energies)});
        }
        return values;
      });
}

Task<TracedBlock> plan_block_trace(ByteSpan upload, const Settings& settings, int x, int y,
                                   size_t threads) {
  const PicturePlan plan = plan_plain_picture(upload, settings, threads);
  const Size size = plan.size();
  if (x >= size.width || y >= size.height) {
    throw invalid_option("x and y must lie within the image, which is " +
                         std::to_string(size.width) + "x" + std::to_string(size.height) +
                         ". The first pixel is x=0, y=0.");
  }
  const jpeg::EncodeSettings encode = writers::plan_jpeg(plan, settings).encode;
  const int channels = plan.format().colours;
  const size_t working = jpeg::encode_memory(size, channels, encode, threads) +
                         jpeg::review_memory(size, channels, false);
  return task_on_picture<TracedBlock>(
      plan, working, [=](const Picture& picture, const Executor& executor) {
        return TracedBlock{jpeg::trace_block(picture.pixels.view(), x, y, encode, executor),
                           picture.warnings};
      });
}

}  // namespace tessera::inspection
