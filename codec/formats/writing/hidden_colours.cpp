#include "codec/formats/writing/hidden_colours.h"

#include <algorithm>
#include <array>
#include <bit>

namespace tessera::formats {
namespace {

// Colours weighted by their alpha.
struct Sum {
  std::array<uint64_t, 3> colour{};
  uint64_t alpha = 0;
};

// Works on aligned squares, as a coder's blocks are, so that a hidden block comes out flat.
template <typename Sample>
class Replacer {
 public:
  Replacer(Pixels& pixels, const Executor& executor) : pixels_(pixels), executor_(executor) {}

  // Sums a square's visible colours, and paints its hidden quarters with their mean.
  Sum visit(int left, int top, int side) {
    if (left >= size_.width || top >= size_.height) return {};
    if (side == 1) return weighted(at(left, top));
    if (side == 256) executor_.throw_if_stopped();
    const int half = side / 2;
    Sum total;
    std::array<bool, 4> hidden{};
    for (int i = 0; i < 4; ++i) {
      const Sum quarter = visit(left + i % 2 * half, top + i / 2 * half, half);
      hidden[i] = quarter.alpha == 0;
      total.alpha += quarter.alpha;
      for (int c = 0; c < 3; ++c) total.colour[c] += quarter.colour[c];
    }
    for (int i = 0; i < 4 && total.alpha > 0; ++i) {
      if (hidden[i]) paint(left + i % 2 * half, top + i / 2 * half, half, total);
    }
    return total;
  }

  void run() {
    const auto longest = static_cast<unsigned>(std::max(size_.width, size_.height));
    const auto side = static_cast<int>(std::bit_ceil(longest));
    if (visit(0, 0, side).alpha == 0) paint(0, 0, side, {.alpha = 1});
  }

 private:
  Sample* at(int x, int y) {
    return reinterpret_cast<Sample*>(pixels_.row(y)) + static_cast<size_t>(x) * (colours_ + 1);
  }

  Sum weighted(const Sample* pixel) const {
    Sum sum{.alpha = pixel[colours_]};
    for (int c = 0; c < colours_; ++c) sum.colour[c] = sum.alpha * pixel[c];
    return sum;
  }

  void paint(int left, int top, int side, const Sum& sum) {
    std::array<Sample, 3> mean{};
    for (int c = 0; c < 3; ++c) mean[c] = (sum.colour[c] + sum.alpha / 2) / sum.alpha;
    for (int y = top; y < std::min(top + side, size_.height); ++y) {
      for (int x = left; x < std::min(left + side, size_.width); ++x) {
        std::copy_n(mean.begin(), colours_, at(x, y));
      }
    }
  }

  Pixels& pixels_;
  const Executor& executor_;
  const Size size_ = pixels_.size();
  const int colours_ = pixels_.format().colours;
};

}  // namespace

Pixels with_hidden_colours_replaced(const Pixels& pixels, const Executor& executor) {
  Pixels copy(pixels.size(), pixels.format());
  std::copy_n(pixels.row(0), pixels.view().samples().size(), copy.row(0));
  if (pixels.format().wide()) {
    Replacer<uint16_t>(copy, executor).run();
  } else {
    Replacer<uint8_t>(copy, executor).run();
  }
  return copy;
}

}  // namespace tessera::formats
