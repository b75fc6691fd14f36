#include "api/inspect.h"

#include <algorithm>
#include "api/compress_options.h"
#include "api/reply.h"
#include "api/study_json.h"
#include "api/worded_operation.h"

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
                   {&kLossless, &kMetadata, &kHdr, &kColour},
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
  if (view == View::kError) checked_settings(options);
  return options;
}

template <typename Product>
Job json_job(const Task<Product>& task, Reply (*reply_of)(const Product&)) {
  return {task.peak_bytes, task.pixels, [task, reply_of](const Executor& executor, double) {
            return reply_of(task.run(executor));
          }};
}

void check_inspect(const Parameters& parameters) { checked_options(parameters); }

Job prepare_inspect(const Request& request) {
  using namespace inspection;
  const Options options = checked_options(request.parameters);
  const Settings settings = settings_from(options, request.limits);
  const ByteSpan upload = request.upload;
  const size_t threads = request.threads;
  switch (options.get(kView)) {
    case View::kError:
      return file_job(plan_error_view(upload, settings, options.get(kGain), threads));
    case View::kSpectrum:
      return file_job(plan_spectrum_view(upload, settings, threads));
    case View::kBasis:
      return file_job(plan_basis_view(options.get(kBasisSize)));
    case View::kEigenvalues:
      return json_job(plan_eigenvalues(upload, settings,
                                       options.get(OptionOf<size_t>{components_option()}), threads),
                      eigenvalues_reply);
    case View::kBlock:
      break;
  }
  return json_job(plan_block_trace(upload, settings, options.get(kX), options.get(kY), threads),
                  block_trace_reply);
}

}  // namespace

Operation inspect_operation() {
  return worded_operation<check_inspect, prepare_inspect>("inspect", inspect_options);
}

}  // namespace tessera::api
