#include "codec/formats/heif/overlay.h"

#include "codec/formats/reading/readers.h"

namespace tessera::formats::heif {

Overlay read_overlay(const Item& item, size_t layers, const ImageLimits& limits) {
  if (item.cut_off) throw unreadable_error(kHeif, {true, "its list of layers is missing"});
  Bytes joined;
  Cursor in(item.data(joined));
  const bool wide = (in.integer(2) & 1) != 0;
  Overlay overlay;
  for (uint16_t& sample : overlay.fill) sample = in.integer(2);
  const uint64_t width = in.integer(wide ? 4 : 2);
  overlay.size = checked_size(width, in.integer(wide ? 4 : 2), limits);
  const auto distance = [&]() -> int64_t {
    return wide ? static_cast<int32_t>(in.integer(4)) : static_cast<int16_t>(in.integer(2));
  };
  while (overlay.offsets.size() < layers) overlay.offsets.push_back({distance(), distance()});
  return overlay;
}

void lay_over(const DeepPixel& above, DeepPixel& below) {
  constexpr uint32_t kOpaque = UINT16_MAX;
  const uint32_t shown = above[3], left = (below[3] * (kOpaque - shown) + kOpaque / 2) / kOpaque;
  if (left == 0) {
    below = above;
    return;
  }
  const uint32_t alpha = shown + left;
  for (int c = 0; c < 3; ++c) below[c] = (above[c] * shown + below[c] * left + alpha / 2) / alpha;
  below[3] = alpha;
}

}  // namespace tessera::formats::heif
