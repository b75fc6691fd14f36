#include <algorithm>

#include "api/compress.h"
#include "api/jpeg_plan.h"
#include "api/study/operations.h"
#include "api/study/study_json.h"
#include "api/study/study_stream.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/encode.h"
#include "codec/study/transforms/principal_components.h"
#include "codec/study/views.h"

namespace tessera::api {
namespace {

enum class View { kError, kSpectrum, kBasis, kEigenvalues, kBlock };

constexpr auto kView =
    choice_option<View>("view", "error|spectrum|basis|eigenvalues|block", "error", "What to show.");
constexpr auto kGain =
    ranged_option("gain", 0.01, 255.0, "1", "For view=error: multiplies each difference.");
constexpr auto kBasisSize =
    ranged_option("size", 1, 32, "8", "For view=basis: the side of the transform's block.");
constexpr auto kX = ranged_option("x", 0, kLongestSide - 1, "0",
                                  "For view=block: a pixel's distance from the left edge.");
constexpr auto kY = ranged_option("y", 0, kLongestSide - 1, "0",
                                  "For view=block: a pixel's distance from the top edge.");

const Option& components_option() { return knob_option("components"); }

OptionList options_of(View view) {
  switch (view) {
    case View::kError:
      return join({{&kGain, &codec_option()},
                   encoding_options(),
                   knob_options(),
                   {&kLossless, &kMetadata},
                   load_options()});
    case View::kSpectrum:
      return load_options();
    case View::kBasis:
      return {&kBasisSize};
    case View::kEigenvalues:
      return join({{&components_option()}, load_options()});
    case View::kBlock:
      break;
  }
  return join({{&kX, &kY, &kQuality, &kEffort, &kSubsampling, &kHuffman}, load_options()});
}

OptionList inspect_options() {
  return join(
      {{&kView}, options_of(View::kError), options_of(View::kBasis), options_of(View::kBlock)});
}

Options checked_options(const Parameters& parameters) {
  Options options(parameters, inspect_options());
  const View view = options.get(kView);
  const OptionList own = join({{&kView}, options_of(view)});
  OptionList foreign = inspect_options();
  std::erase_if(foreign, [&](const Option* option) { return std::ranges::count(own, option) > 0; });
  options.refuse(foreign, "view=" + word_for(kView, view));
  if (view == View::kError && !study_choice(options)) jpeg_settings(options);
  return options;
}

Reply png_reply(ImageView picture, Warnings warnings, const Executor& executor) {
  Reply reply = decoded_reply(picture, {}, PixelFormat::kPng, executor);
  reply.warnings = std::move(warnings);
  return reply;
}

size_t png_memory(size_t bytes) { return bytes + decoded_reply_memory(bytes, PixelFormat::kPng); }

// A job that loads the photo and then needs `working` bytes beside it.
Job job_on_photo(const LoadPlan& plan, size_t working,
                 const std::function<Reply(const formats::Photo&, const Executor&)>& show) {
  return {metadata_memory(plan) + std::max(plan.peak_bytes(), plan.image_bytes() + working),
          plan.info.size.pixels(), [plan, show](const Executor& executor, double) {
            return show(load(plan, executor), executor);
          }};
}

// As it is displayed: a JPEG that was repacked may still state an orientation.
Image decode_result(ByteSpan stream, const ImageLimits& limits, const Executor& executor) {
  if (study::is_container(stream)) {
    return study::decode(study::open_container(stream, limits), executor).image;
  }
  Image image = jpeg::decode(stream, limits, executor);
  const Orientation orientation = formats::probe_photo(stream, limits).orientation;
  if (orientation == Orientation::kUpright) return image;
  return orient(image, orientation, executor);
}

// Runs compress itself, so that this is the error of exactly what compress returns.
Job prepare_error(const Request& request, const Options& options) {
  Request inner = request;
  std::erase_if(inner.parameters, [](const auto& parameter) {
    const std::string name = lower_case(parameter.first);
    return name == kView.name || name == kGain.name;
  });
  inner.parameters.emplace_back(kMetrics.name, "none");
  const Job compress = compress_operation().prepare(inner);
  const LoadPlan plan = plan_load(request, options);
  const size_t showing =
      metadata_memory(plan) + std::max(plan.peak_bytes(), png_memory(plan.image_bytes()));
  return {plan.image_bytes() + std::max(compress.memory_bytes, showing), compress.pixels,
          [compress, plan, gain = options.get(kGain)](const Executor& executor, double) {
            Image image = decode_result(compress.run(executor, 0).body, plan.read.limits, executor);
            const formats::Photo photo = load(plan, executor);
            study::turn_into_error_image(image, photo.pixels, gain, executor);
            return png_reply(image, photo.warnings, executor);
          }};
}

Job prepare_spectrum(const Request& request, const Options& options) {
  const LoadPlan plan = plan_load(request, options);
  const size_t working = std::max(study::spectrum_memory(plan.size(), request.threads),
                                  png_memory(plan.size().pixels()));
  return job_on_photo(plan, working, [](const formats::Photo& photo, const Executor& executor) {
    return png_reply(study::spectrum_image(photo.pixels, executor), photo.warnings, executor);
  });
}

// The same for every image, so the upload may be empty.
Job prepare_basis(const Options& options) {
  const int size = options.get(kBasisSize);
  return {png_memory(study::basis_image_size(size).pixels()), 0,
          [size](const Executor& executor, double) {
            return png_reply(study::basis_image(size), {}, executor);
          }};
}

Job prepare_eigenvalues(const Request& request, const Options& options) {
  const LoadPlan plan = plan_load(request, options);
  const study::ComponentsWanted wanted = {options.get(OptionOf<size_t>{components_option()})};
  const size_t working =
      study::principal_components_memory(plan.size(), wanted, request.threads).peak;
  return job_on_photo(
      plan, working, [wanted](const formats::Photo& photo, const Executor& executor) {
        const ImageView image = photo.pixels;
        const double degrees_of_freedom = std::max(1, image.width - 1);
        std::vector<ChannelEigenvalues> channels;
        for (int channel = 0; channel < image.channels; ++channel) {
          auto found = study::principal_components(image, channel, wanted, executor);
          for (double& energy : found.energies) energy /= degrees_of_freedom;
          channels.push_back({study::rgb_name(channel, image.channels),
                              found.total_energy / degrees_of_freedom, std::move(found.energies)});
        }
        return eigenvalues_reply(image.size(), channels, photo.warnings);
      });
}

Job prepare_block(const Request& request, const Options& options) {
  const LoadPlan plan = plan_load(request, options);
  const int x = options.get(kX);
  const int y = options.get(kY);
  if (x >= plan.size().width || y >= plan.size().height) {
    throw invalid_option("x and y must lie within the image, which is " +
                         std::to_string(plan.size().width) + "x" +
                         std::to_string(plan.size().height) + ". The first pixel is x=0, y=0.");
  }
  const jpeg::EncodeSettings settings = plan_jpeg(plan, jpeg_settings(options)).settings.encode;
  const size_t working =
      jpeg::encode_memory(plan.size(), plan.channels(), settings, request.threads) +
      jpeg::review_memory(plan.size(), plan.channels(), false);
  return job_on_photo(plan, working, [=](const formats::Photo& photo, const Executor& executor) {
    return block_trace_reply(jpeg::trace_block(photo.pixels, x, y, settings, executor),
                             photo.warnings);
  });
}

void check_inspect(const Parameters& parameters) { checked_options(parameters); }

Job prepare_inspect(const Request& request) {
  const Options options = checked_options(request.parameters);
  switch (options.get(kView)) {
    case View::kError:
      return prepare_error(request, options);
    case View::kSpectrum:
      return prepare_spectrum(request, options);
    case View::kBasis:
      return prepare_basis(options);
    case View::kEigenvalues:
      return prepare_eigenvalues(request, options);
    case View::kBlock:
      break;
  }
  return prepare_block(request, options);
}

}  // namespace

Operation inspect_operation() {
  return {"inspect", check_inspect, prepare_inspect, inspect_options};
}

}  // namespace tessera::api
