#include "codec/formats/reading/band_resizer.h"

#include <cstring>

namespace tessera::formats {
namespace {

template <int kColours, int kSampleBytes>
void copy_each(const uint8_t* in, size_t pixels, uint8_t* out) {
  constexpr size_t kBytes = kColours * kSampleBytes;
  for (; pixels > 0; --pixels, in += kBytes + kSampleBytes, out += kBytes) {
    std::memcpy(out, in, kBytes);
  }
}

}  // namespace

BandResizer::BandResizer(Size input, int band_rows, SampleFormat format, const ResizePlan& plan)
    : resizer_(input, format, plan) {
  if (!format.alpha) return;
  without_alpha_.emplace(input, opaque_form(format), plan);
  colours_ = Pixels({input.width, band_rows}, opaque_form(format));
}

void BandResizer::add(const Pixels& band, int rows, bool opaque, const Executor& executor) {
  resizer_.add_rows(band.view().rows(0, rows), executor);
  if (!opaque) without_alpha_.reset();
  if (!without_alpha_) return;
  copy_colours(band, rows, colours_);
  without_alpha_->add_rows(colours_.view().rows(0, rows), executor);
}

size_t BandResizer::memory(Size input, int band_rows, SampleFormat format, Size result,
                           size_t threads) {
  const size_t own = row_resizer_memory(input, format, threads);
  if (!format.alpha) return own;
  const size_t pixels = Size{input.width, band_rows}.pixels() + result.pixels();
  return own + row_resizer_memory(input, opaque_form(format), 0) +
         pixels * opaque_form(format).pixel_bytes();
}

void copy_colours(const Pixels& from, int rows, Pixels& to) {
  const bool grey = from.format().colours == 1;
  const auto copy = from.format().wide() ? (grey ? copy_each<1, 2> : copy_each<3, 2>)
                                         : (grey ? copy_each<1, 1> : copy_each<3, 1>);
  copy(from.row(0), Size{from.size().width, rows}.pixels(), to.row(0));
}

}  // namespace tessera::formats
