#pragma once

#include <optional>

#include "codec/image/row_resizer.h"

namespace tessera::formats {

// Resizes a picture band by band, to the pixels that it would give whole. Alpha that turns out to
// be opaque throughout is left out, so until some isn't, the colours are also resized alone.
class BandResizer {
 public:
  BandResizer(Size input, int band_rows, SampleFormat format, const ResizePlan& plan);

  // The first `rows` of `band` come next. `opaque` is true of all pixels so far.
  void add(const Pixels& band, int rows, bool opaque, const Executor& executor);

  Pixels take() { return without_alpha_ ? without_alpha_->take() : resizer_.take(); }

  // The most that it needs beside a band and its result.
  static size_t memory(Size input, int band_rows, SampleFormat format, Size result, size_t threads);

 private:
  RowResizer resizer_;
  std::optional<RowResizer> without_alpha_;
  Pixels colours_;
};

inline SampleFormat opaque_form(SampleFormat format) {
  return {format.colours, false, format.bits};
}

// Copies the first `rows` to pixels of the opaque form.
void copy_colours(const Pixels& from, int rows, Pixels& to);

}  // namespace tessera::formats
