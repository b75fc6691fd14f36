#pragma once

#include "codec/base/bytes.h"
#include "codec/base/executor.h"
#include "codec/image/limits.h"

// Packs a JPEG file into a smaller one, from which its very bytes can be restored.
namespace tessera::archive {

struct Priors;

// The most that an archive can be larger than its original.
inline constexpr size_t kMostOverhead = 53;

// How much of the main picture's coded data went through the model. The rest is stored.
enum class Coverage { kAll, kPart, kNone };

struct Packed {
  Bytes archive;
  Coverage coverage = Coverage::kNone;
  size_t images = 0;          // that are modelled, counting embedded ones
  size_t modelled_bytes = 0;  // of the original
};

// Takes any bytes, however damaged, and stores an image that is over the limits. The caller must
// restore the archive and compare it before trusting it. Throws kTooLarge from 4 GiB on.
Packed pack(ByteSpan file, const ImageLimits& limits, const Executor& executor);

// For the fitting tool and the tests. An archive restores only if it has the released priors.
struct Trial {
  const Priors& priors;
  size_t least_strips = 1;
  bool models_at_a_loss = false;  // or a tiny image would be stored, and test little
};

Packed pack_with(const Trial& trial, ByteSpan file, const ImageLimits& limits,
                 const Executor& executor);

// Returns the original, whose SHA-256 it has checked. Throws truncated_stream, damaged_stream,
// newer_version, or image_too_large if a modelled image is over the limits.
Bytes restore(ByteSpan archive, const ImageLimits& limits, const Executor& executor);

// The most that packing and then restoring hold at once beside the file, from headers alone.
size_t pack_memory(ByteSpan file, const ImageLimits& limits, size_t threads);

struct Needs {
  size_t pixels = 0;  // of the modelled images together
  size_t original_bytes = 0;
  size_t memory = 0;  // beside the archive
};

// Quick. Throws as restore does, for all that the archive's fields show.
Needs restore_needs(ByteSpan archive, const ImageLimits& limits, size_t threads);

// What a JPEG's frame header says, whatever its coding process. All zeros if it has none.
struct StatedFrame {
  int width = 0;
  int height = 0;
  int components = 0;
};

StatedFrame stated_frame(ByteSpan file);

}  // namespace tessera::archive
