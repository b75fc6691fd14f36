#include "codec/formats/convert.h"

#include <algorithm>
#include <atomic>

#include "codec/formats/colour/reconcile.h"

namespace tessera::formats {
namespace {

constexpr int kRowsPerTask = 32;

// Returns whether every pixel was opaque.
bool convert_rows(const SampleConverter& converter, Pixels& pixels, const Executor& executor) {
  const Size size = pixels.size();
  Pixels converted(size, converter.format());
  std::atomic<bool> opaque = true;
  executor.parallel_for((size.height + kRowsPerTask - 1) / kRowsPerTask, [&](size_t task) {
    const int top = static_cast<int>(task) * kRowsPerTask;
    for (int y = top; y < std::min(top + kRowsPerTask, size.height); ++y) {
      uint8_t* out = converted.row(y);
      if (!(pixels.format().wide() ? converter.convert(pixels.wide_row(y), size.width, out)
                                   : converter.convert(pixels.row(y), size.width, out))) {
        opaque = false;
      }
    }
  });
  pixels = std::move(converted);
  return opaque;
}

}  // namespace

void convert(Picture& picture, const Conversion& conversion, const Executor& executor) {
  const SampleFormat from = picture.pixels.format();
  const SampleFormat to = converted_format(from, conversion);
  const bool maps_tones = picture.hdr && !conversion.keeps_hdr;
  if (to == from && !maps_tones) return;

  SampleConverter converter(
      {from.channels(), from.colours == 1, from.alpha ? Alpha::kStraight : Alpha::kNone, from.bits},
      conversion);
  if (picture.hdr) converter.set_hdr(*picture.hdr);
  converter.set_profile(picture.metadata.icc);
  bool opaque = true;
  if (converter.changes_tones() || to.alpha != from.alpha || to.wide() != from.wide()) {
    opaque = convert_rows(converter, picture.pixels, executor);
  } else {
    picture.pixels = Pixels(picture.pixels.take(), to);  // fewer bits count, on the same scale
  }
  converter.describe(!opaque, {}, picture);
  picture.info.channels = to.colours;
  if (to.colours != from.colours) {
    reconcile_profile(picture.metadata.icc, picture.pixels, picture.warnings);
  }
}

}  // namespace tessera::formats
