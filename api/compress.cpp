#include "api/compress.h"

#include "api/jpeg_result.h"
#include "api/study/study_stream.h"

namespace tessera::api {
namespace {

OptionList compress_options() {
  return join({{&codec_option()},
               encoding_options(),
               knob_options(),
               {&kLossless, &kMetadata},
               load_options(),
               review_options(),
               {&kResponse}});
}

Result compress(const JpegPlan& plan, const Executor& executor, double queue_ms) {
  if (plan.settings.lossless) return lossless_result(plan, {.queue = queue_ms}, executor);
  Stopwatch watch;
  formats::Photo photo = load(plan.load, executor);
  return encode_result(plan, photo, {.queue = queue_ms, .decode = watch.lap()}, executor);
}

void check_compress(const Parameters& parameters) {
  const Options options(parameters, compress_options());
  if (!study_choice(options)) jpeg_settings(options);
}

Job prepare_compress(const Request& request) {
  const Options options(request.parameters, compress_options());
  if (const auto choice = study_choice(options))
    return prepare_study_compress(request, options, *choice);
  const JpegSettings settings = jpeg_settings(options);
  const JpegPlan plan = plan_jpeg(plan_load(request, options), settings);
  const ResponseForm form = options.get(kResponse);
  const JpegMemory memory = jpeg_memory(plan, request.threads);
  return {std::max(memory.peak, memory.file + reply_memory(memory.file, form)),
          plan.load.info.size.pixels(), [plan, form](const Executor& executor, double queue_ms) {
            return reply_with(compress(plan, executor, queue_ms), form);
          }};
}

}  // namespace

Operation compress_operation() {
  return {"compress", check_compress, prepare_compress, compress_options};
}

}  // namespace tessera::api
