#include "api/decompress.h"

#include "api/reply.h"
#include "api/worded_operation.h"
#include "tessera/archive.h"

namespace tessera::api {
namespace {

constexpr auto kFormat = choice_option<PixelFormat>(
    "format", "png|pnm", "png", "The file to write: PNG, or binary PGM or PPM.");

OptionList decompress_options() { return {&kFormat}; }

void check_decompress(const Parameters& parameters) {
  static_cast<void>(Options(parameters, decompress_options()));
}

Job prepare_decompress(const Request& request) {
  const Options options(request.parameters, decompress_options());
  if (is_archive(request.upload)) options.refuse({&kFormat}, "an archive, which gives its JPEG");
  const PixelFormat format = options.get(kFormat);
  return file_job(plan_decompress(request.upload, format, request.limits, request.threads));
}

}  // namespace

Operation decompress_operation() {
  return worded_operation<check_decompress, prepare_decompress>("decompress", decompress_options);
}

}  // namespace tessera::api
