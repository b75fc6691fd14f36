#include "api/compress.h"

#include "api/jpeg_result.h"

namespace tessera::api {
namespace {

OptionList compress_options() {
  return join({{&kJpegCodec},
               encoding_options(),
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
  jpeg_settings(Options(parameters, compress_options()));
}

Job prepare_compress(const Request& request) {
  const Options options(request.parameters, compress_options());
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
