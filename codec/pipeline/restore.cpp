#include "codec/pipeline/restore.h"

#include "codec/archive/archive.h"
#include "codec/container/frame.h"
#include "tessera/archive.h"

namespace tessera {

Task<Decompressed> plan_restore(ByteSpan file, const ImageLimits& limits, size_t threads) {
  if (!container::is_framed(file)) throw unsupported_format("The file isn't a Tessera archive.");
  const archive::Needs needs = archive::restore_needs(file, limits, threads);
  return {needs.pixels, needs.memory, needs.original_bytes, [=](const Executor& executor) {
            return Decompressed{"image/jpeg", archive::restore(file, limits, executor)};
          }};
}

bool is_archive(ByteSpan file) {
  return container::has_version(file, container::Version::kArchive);
}

Bytes restore_archive(ByteSpan archive, const ImageLimits& limits, const Executor& executor) {
  return plan_restore(archive, limits, executor.concurrency()).run(executor).file;
}

void verify_archive(ByteSpan archive, const ImageLimits& limits, const Executor& executor) {
  restore_archive(archive, limits, executor);
}

}  // namespace tessera
