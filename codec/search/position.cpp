#include "codec/search/position.h"

#include <algorithm>
#include <cmath>

namespace tessera::search {
namespace {

constexpr int kMaxTrials = 16;

struct Point {
  double position = 0;
  double miss = 0;  // from the middle of what is acceptable
};

}  // namespace

double quality_at(double position) {
  // libjpeg's scale is a percentage of its tables. The offset stands for the rounding to 8 bits,
  // which is all that is left at quality 100.
  constexpr double kOffset = 3;
  if (position <= 0) return 1;
  if (position >= 1) return 100;
  const double percent = kOffset * std::pow((5000 + kOffset) / kOffset, 1 - position) - kOffset;
  return percent > 100 ? 5000 / percent : 100 - percent / 2;
}

SearchStart search_position(const Excess& excess, SearchStart start, bool from_below) {
  std::optional<Point> under;
  std::optional<Point> over;
  std::optional<Point> last;
  for (int trial = 0; trial < kMaxTrials; ++trial) {
    const Point point = {start.position, excess(start.position) + (from_below ? 0.5 : -0.5)};
    if (last) {
      const double slope = (point.miss - last->miss) / (point.position - last->position);
      // On a plateau, stride out.
      start.slope = std::max(slope, start.slope / 3);
    }
    last = point;
    const bool past_an_end = point.miss < 0 ? point.position >= 1 : point.position <= 0;
    if (std::abs(point.miss) <= 0.5 || past_an_end) break;
    (point.miss < 0 ? under : over) = point;

    double next = std::clamp(point.position - point.miss / start.slope, 0.0, 1.0);
    if (under && over) {
      const double width = over->position - under->position;
      if (width < start.narrowest) break;
      const double share = (next - under->position) / width;
      // Secants crawl along a curve with steps in it, so late trials bisect.
      if (share <= 0 || share >= 1 || trial >= 5) next = under->position + width / 2;
    } else if (trial + 3 >= kMaxTrials) {
      next = under ? 1 : 0;
    }
    start.position = next;
  }
  start.position = last->position;
  return start;
}

}  // namespace tessera::search
