#pragma once

#include "codec/formats/heif/mosaic.h"
#include "codec/formats/heif/scene.h"
#include "codec/formats/reading/canvas.h"

// From a scene to its pixels.
namespace tessera::formats::heif {

// RGB pixels, with alpha if the scene is transparent.
struct Row {
  const void* samples = nullptr;
  bool wide = false;  // 16 bits each, as the sink asked, or else 8
  int count = 0;
  int left = 0;
  int y = 0;
};

struct RowSink {
  // Called once, before any row. Returns whether the samples are to have 16 bits.
  std::function<bool(Cicp space)> begin;
  // Called from several threads at once, with different pixels.
  std::function<void(const Row& row)> put;
  // If set, pixels come in bands of at most band_rows from the top. It is called between them, by
  // one thread at a time, with the number of rows that are complete.
  std::function<void(int bottom)> band_done = {};
};

// Puts the rows on a canvas that was made with `settings` and the scene's band_rows.
RowSink sink_for(PictureCanvas& canvas, const DecodeSettings& settings,
                 std::function<bool(Cicp space)> begin);

struct PaintSettings {
  bool salvage = false;
  bool deep_alpha = false;
  size_t most_lanes = SIZE_MAX;
};

// Gives each shown pixel once, as stored. Unless salvaging, it throws at the first damage.
MosaicResult paint(const Scene& scene, const RowSink& sink, PaintSettings settings,
                   const Executor& executor);

int band_rows(const Scene& scene, size_t most_lanes = SIZE_MAX);

// The most that paint needs.
size_t paint_memory(const Scene& scene, size_t most_lanes = SIZE_MAX);

// Its samples at `size`, matching the image that it belongs to. Those that can't be salvaged are
// the highest, and `result` tells of them.
Pixels read_companion(const Companion& companion, Size size, SampleFormat format,
                      PaintSettings settings, const Executor& executor, MosaicResult& result);

// The most that it needs beside its result and, if it is turned, a copy of that.
size_t companion_memory(const Companion& companion, SampleFormat format, size_t most_lanes);

}  // namespace tessera::formats::heif
