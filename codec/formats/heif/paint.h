#pragma once

#include "codec/formats/heif/mosaic.h"
#include "codec/formats/heif/scene.h"
#include "codec/image/pixels.h"

// From a scene to its pixels.
namespace tessera::formats::heif {

// RGB pixels, with alpha if the scene is transparent.
struct Row {
  const void* samples = nullptr;  // of 16 bits if the sink asked for that, and otherwise of 8
  int count = 0;
  int left = 0;
  int y = 0;
};

struct RowSink {
  // Called once, before any row. Returns whether the samples are to have 16 bits.
  std::function<bool(Cicp space)> begin;
  // Called from several threads at once, with different pixels.
  std::function<void(const Row& row)> put;
};

struct PaintSettings {
  bool salvage = false;
  bool deep_alpha = false;
};

// Gives each shown pixel once, as stored. Unless salvaging, it throws at the first damage.
MosaicResult paint(const Scene& scene, const RowSink& sink, PaintSettings settings,
                   const Executor& executor);

// The most that paint needs.
size_t paint_memory(const Scene& scene);

// Its samples, matching the image that it belongs to. Those that can't be salvaged are the
// highest, and `result` tells of them.
Pixels read_companion(const Companion& companion, SampleFormat format, bool salvage,
                      const Executor& executor, MosaicResult& result);

// The most that it needs, its result included.
size_t companion_memory(const Companion& companion, SampleFormat format);

}  // namespace tessera::formats::heif
