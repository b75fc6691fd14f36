#include "codec/formats/heif/alignment.h"

#include <algorithm>
#include <cmath>

#include "codec/image/moves.h"

namespace tessera::formats::heif {
namespace {

// Shapes that differ by less are taken as the same, since sides are rounded.
constexpr double kSameShape = 0.01;

double shape_difference(Size a, Size b) {
  return std::abs(std::log(static_cast<double>(a.width) * b.height / a.height / b.width));
}

Orientation turn_to_match(const Layout& own, const Layout& owner) {
  const Orientation by_boxes = combined(own.orientation, inverse(owner.orientation));
  const auto mismatch = [&](Orientation turn) {
    const Size size = oriented_size(own.size, turn);
    return std::min(shape_difference(size, owner.size), shape_difference(size, owner.whole));
  };
  const Orientation likely = own.states_orientation ? by_boxes : Orientation::kUpright;
  const Orientation other = own.states_orientation ? Orientation::kUpright : by_boxes;
  return mismatch(other) + kSameShape < mismatch(likely) ? other : likely;
}

}  // namespace

void align(Companion& companion, const Layout& owner, const Layout& shown) {
  Layout& own = companion.scene.layout;
  companion.turn = turn_to_match(own, owner);
  if (companion.turn == Orientation::kUpright && own.whole == shown.whole) {
    std::tie(own.left, own.top, own.size) = std::tie(shown.left, shown.top, shown.size);
    companion.size = own.size;
    return;
  }
  const Size size = oriented_size(own.size, companion.turn);
  const bool matches_crop =
      own.cropped() || size == owner.size ||
      shape_difference(size, owner.size) + kSameShape < shape_difference(size, owner.whole);
  const double width = (matches_crop ? owner.size : owner.whole).width;
  const double height = (matches_crop ? owner.size : owner.whole).height;
  const Region& region = companion.region = {(shown.left - (matches_crop ? owner.left : 0)) / width,
                                             (shown.top - (matches_crop ? owner.top : 0)) / height,
                                             shown.size.width / width, shown.size.height / height};
  companion.size = {std::max(1, static_cast<int>(std::lround(size.width * region.width))),
                    std::max(1, static_cast<int>(std::lround(size.height * region.height)))};
}

}  // namespace tessera::formats::heif
