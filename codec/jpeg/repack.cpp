#include "codec/jpeg/repack.h"

#include "codec/base/error.h"
#include "codec/jpeg/encoder/progressive.h"
#include "codec/jpeg/encoder/sequential.h"
#include "codec/jpeg/stored_levels.h"

namespace tessera::jpeg {

std::variant<Repacked, Error> try_repack(ByteSpan file, const RepackSettings& settings,
                                         const Executor& executor) {
  const StoredLevels stored =
      read_stored_levels(file, settings.orientation, settings.limits, executor);
  if (!stored.levels) {
    return Error(ErrorKind::kUnprocessable, "not_repackable",
                 "The JPEG can't be repacked without loss: " + std::string(stored.obstacle) +
                     ". Leave out `lossless = true`.");
  }
  const TrimmedLevels& levels = *stored.levels;
  Repacked best;
  best.oriented = stored.oriented;
  best.progressive = settings.progressive.value_or(settings.huffman == Huffman::kOptimized);
  const ScanSearch search = settings.exhaustive ? ScanSearch::kThorough : ScanSearch::kQuick;
  if (best.progressive) best.stream = write_progressive(levels, search, executor);
  if (settings.progressive == true) return best;

  // Beside the search for scans, making the tokens twice costs little time and saves much memory.
  const size_t token_bytes = best.progressive ? 0 : held_token_bytes(levels.frame(), 100);
  Bytes sequential =
      write_sequential(levels.frame(), levels.as_source(), settings.huffman, token_bytes, executor);
  if (!best.progressive || sequential.size() <= best.stream.size()) {
    best.stream = std::move(sequential);
    best.progressive = false;
  }
  return best;
}

Repacked repack(ByteSpan file, const RepackSettings& settings, const Executor& executor) {
  auto repacked = try_repack(file, settings, executor);
  if (const Error* obstacle = std::get_if<Error>(&repacked)) throw Error(*obstacle);
  return std::get<Repacked>(std::move(repacked));
}

size_t repack_memory(Size size, int channels, size_t file_bytes, Subsampling subsampling,
                     bool in_bands) {
  const Frame frame(size, channels, subsampling);
  const size_t levels = TrimmedLevels::bytes_for(frame);
  const size_t read_at_once =
      in_bands ? std::min(levels, levels / frame.mcus.height * kLanes) : levels;
  return levels + read_at_once + 4 * file_bytes + (size_t{1} << 20);
}

}  // namespace tessera::jpeg
