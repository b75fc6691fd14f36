#include "codec/writers/web/comparison.h"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

namespace tessera::writers {
namespace {

constexpr uint64_t kFull = 65535;

// Red, green, blue and alpha, on a scale of 65535.
using Rgba = std::array<uint64_t, 4>;

Rgba pixel_at(const Pixels& pixels, int x, int y) {
  const SampleFormat format = pixels.format();
  const auto sample = [&](int c) -> uint64_t {
    const size_t at = static_cast<size_t>(x) * format.channels() + c;
    return format.wide() ? pixels.wide_row(y)[at] : pixels.row(y)[at] * 257;
  };
  const int next = format.colours == 3 ? 1 : 0;
  return {sample(0), sample(next), sample(2 * next), format.alpha ? sample(format.colours) : kFull};
}

bool is_seen_as_it_is(SampleFormat format, int colours) {
  return format.plain() && format.colours == colours;
}

// Leaves `storage` holding the view's samples, unless they are those of `pixels`.
ImageView seen(const Pixels& pixels, int colours, uint64_t behind, Image& storage,
               const Executor& executor) {
  if (is_seen_as_it_is(pixels.format(), colours)) return pixels.view();
  if (storage.size() != pixels.size()) storage = Image(pixels.size(), colours);
  executor.parallel_for(storage.height(), [&](size_t row) {
    const auto y = static_cast<int>(row);
    uint8_t* out = storage.row(y);
    for (int x = 0; x < storage.width(); ++x) {
      const Rgba pixel = pixel_at(pixels, x, y);
      for (int c = 0; c < colours; ++c) {
        const uint64_t mixed = pixel[c] * pixel[3] + behind * (kFull - pixel[3]);
        *out++ = (mixed + kFull * 257 / 2) / (kFull * 257);
      }
    }
  });
  return storage;
}

}  // namespace

Differences differences(const Pixels& original, const Pixels& decoded, int bits,
                        const Executor& executor) {
  if (original.format() == decoded.format() &&
      std::ranges::equal(original.view().samples(), decoded.view().samples())) {
    return {};
  }
  const auto level = [most = (uint64_t{1} << bits) - 1](uint64_t sample) {
    return static_cast<int>((sample * most + kFull / 2) / kFull);
  };
  std::vector<Differences> rows(original.size().height);
  executor.parallel_for(rows.size(), [&](size_t y) {
    Differences row;
    for (int x = 0; x < original.size().width; ++x) {
      const Rgba meant = pixel_at(original, x, static_cast<int>(y));
      const Rgba got = pixel_at(decoded, x, static_cast<int>(y));
      for (int c = 0; c < 4; ++c) {
        int& most = c < 3 ? row.colour : row.alpha;
        most = std::max(most, std::abs(level(meant[c]) - level(got[c])));
      }
    }
    rows[y] = row;
  });
  return {std::ranges::max(rows, {}, &Differences::colour).colour,
          std::ranges::max(rows, {}, &Differences::alpha).alpha};
}

void compare_as_seen(const Pixels& original, const Pixels& decoded,
                     const std::function<void(ImageView, ImageView)>& compare,
                     const Executor& executor) {
  const int colours = original.format().colours;
  Image first;
  Image second;
  for (const uint64_t behind : {uint64_t{0}, kFull}) {
    compare(seen(original, colours, behind, first, executor),
            seen(decoded, colours, behind, second, executor));
    if (!original.format().alpha && !decoded.format().alpha) break;
  }
}

size_t comparison_memory(Size size, SampleFormat original, SampleFormat decoded) {
  const int copies =
      (original.plain() ? 0 : 1) + (is_seen_as_it_is(decoded, original.colours) ? 0 : 1);
  return size.pixels() * original.colours * copies;
}

}  // namespace tessera::writers
