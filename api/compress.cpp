#include "api/compress.h"

#include "api/accept.h"
#include "api/compress_options.h"
#include "api/reply.h"
#include "api/worded_operation.h"

namespace tessera::api {
namespace {

OptionList compress_options() { return join({settings_options(), {&kResponse}}); }

void check_compress(const Parameters& parameters) {
  checked_settings(Options(parameters, compress_options()));
}

Job prepare_compress(const Request& request) {
  const Options options(request.parameters, compress_options());
  Settings settings = checked_settings(options, request.limits);
  const bool follows_accept = follow_accept(request.accept, settings);
  const Task<Result> task = plan_compress(request.upload, settings, request.threads);
  const ResponseForm form = options.get(kResponse);
  return {std::max(task.peak_bytes, task.product_bytes + reply_memory(task.product_bytes, form)),
          task.pixels,
          [task, form, follows_accept, warnings = request.warnings](const Executor& executor,
                                                                    double queue_ms) {
            Result result = task.run(executor);
            complete_report(result.report, warnings, queue_ms);
            Reply reply = reply_with(std::move(result), form);
            reply.follows_accept = follows_accept;
            return reply;
          }};
}

}  // namespace

Operation compress_operation() {
  return worded_operation<check_compress, prepare_compress>("compress", compress_options);
}

}  // namespace tessera::api
