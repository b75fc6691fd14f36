#include "codec/image/orient_pixels.h"

#include <algorithm>
#include <cstring>

#include "codec/image/moves.h"

namespace tessera {
namespace {

constexpr int kBandRows = 64;

// Goes along the band in tiles, whose stored rows stay in the first-level cache.
template <int kPixelBytes>
void move_band(ImageView stored, Moves moves, int top, Pixels& upright) {
  const Size size = upright.size();
  const int tile = moves.swaps ? 16 : size.width;
  const auto row = static_cast<ptrdiff_t>(stored.row_bytes());
  const uint8_t* origin = stored.row(moves.mirrors_y ? stored.height - 1 : 0) +
                          (moves.mirrors_x ? row - kPixelBytes : 0);
  ptrdiff_t step_x = moves.mirrors_x ? -kPixelBytes : kPixelBytes;
  ptrdiff_t step_y = moves.mirrors_y ? -row : row;
  if (moves.swaps) std::swap(step_x, step_y);
  for (int left = 0; left < size.width; left += tile) {
    const int right = std::min(left + tile, size.width);
    for (int y = top; y < std::min(top + kBandRows, size.height); ++y) {
      uint8_t* out = upright.row(y);
      for (int x = left; x < right; ++x) {
        std::memcpy(out + x * kPixelBytes, origin + (x * step_x + y * step_y), kPixelBytes);
      }
    }
  }
}

}  // namespace

Pixels orient(const Pixels& stored, Orientation orientation, const Executor& executor) {
  const SampleFormat format = stored.format();
  if (format.plain()) return Pixels(orient(stored.view(), orientation, executor));
  constexpr std::array kByPairsOfBytes = {move_band<2>, move_band<4>, move_band<6>, move_band<8>};
  const auto move = kByPairsOfBytes[format.pixel_bytes() / 2 - 1];
  Pixels upright(oriented_size(stored.size(), orientation), format);
  executor.parallel_for((upright.size().height + kBandRows - 1) / kBandRows, [&](size_t band) {
    move(stored.view(), Moves(orientation), static_cast<int>(band) * kBandRows, upright);
  });
  return upright;
}

}  // namespace tessera
