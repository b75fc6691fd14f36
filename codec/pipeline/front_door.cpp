#include "codec/pipeline/pipeline.h"

namespace tessera {

Task<std::vector<Result>> plan_renditions(ByteSpan upload, std::span<const Settings> settings,
                                          size_t threads) {
  return plan_pipeline(upload, settings, threads, formats::upload_decoder());
}

Task<Result> plan_compress(ByteSpan upload, const Settings& settings, size_t threads) {
  auto all = plan_renditions(upload, {&settings, 1}, threads);
  return {all.pixels, all.peak_bytes, all.product_bytes,
          [run = std::move(all.run)](const Executor& executor) {
            return std::move(run(executor).front());
          }};
}

Result compress(ByteSpan upload, const Settings& settings, const Executor& executor) {
  return plan_compress(upload, settings, executor.concurrency()).run(executor);
}

std::vector<Result> renditions(ByteSpan upload, std::span<const Settings> settings,
                               const Executor& executor) {
  return plan_renditions(upload, settings, executor.concurrency()).run(executor);
}

Decompressed decompress(ByteSpan file, PixelFormat format, const ImageLimits& limits,
                        const Executor& executor) {
  return plan_decompress(file, format, limits, executor.concurrency()).run(executor);
}

Probe probe(ByteSpan upload, const ImageLimits& limits) {
  return plan_probe(upload, limits).run({});
}

}  // namespace tessera
