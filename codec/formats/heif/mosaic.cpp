#include "codec/formats/heif/mosaic.h"

#include <algorithm>
#include <atomic>
#include <mutex>

namespace tessera::formats::heif {
namespace {

constexpr size_t kLanesBudget = size_t{32} << 20;

bool is_hevc(const Layout& layout) { return layout.tiles.front()->type == "hvc1"; }

size_t lane_memory(const Layout& layout) {
  const auto memory = is_hevc(layout) ? hevc_memory : av1_memory;
  size_t most = 0;
  for (const Item* tile : layout.tiles) most = std::max(most, memory(*tile, layout.format));
  return most + YcbcrRows::memory(layout.format.padded().width);
}

// How many tiles may be decoded at once.
size_t lane_count(const Layout& layout) {
  return std::min(layout.tiles.size(), std::max<size_t>(kLanesBudget / lane_memory(layout), 2));
}

// Skips a tile of which nothing is shown.
MosaicResult decode_tile(const Layout& layout, size_t index, bool salvage,
                         const std::function<void(const TilePart&)>& use) {
  const Size tile_size = layout.format.size;
  const int64_t x = static_cast<int64_t>(index % layout.columns) * tile_size.width - layout.left;
  const int64_t y = static_cast<int64_t>(index / layout.columns) * tile_size.height - layout.top;
  const auto within = [](int64_t at, int side) {
    return static_cast<int>(std::clamp<int64_t>(at, 0, side));
  };
  const int left = within(x, layout.size.width), top = within(y, layout.size.height);
  const Size size = {within(x + tile_size.width, layout.size.width) - left,
                     within(y + tile_size.height, layout.size.height) - top};
  if (size.pixels() == 0) return {};

  const Item& item = *layout.tiles[index];
  const DecodedTile tile = (is_hevc(layout) ? decode_hevc : decode_av1)(item, layout.format);
  const TilePart part{tile, static_cast<int>(left - x), static_cast<int>(top - y), left, top, size};
  const bool usable = tile.owner && part.from_left + size.width <= tile.planes.size.width &&
                      part.from_top + size.height <= tile.planes.size.height;
  MosaicResult result{usable, item.cut_off ? ends_early() : tile.damage};
  if (!usable && !result.damage) result.damage = {false, "a tile is smaller than its index says"};
  if (result.damage && !salvage) throw damage_error(kHeif, *result.damage);
  if (usable) use(part);
  return result;
}

}  // namespace

MosaicResult decode_mosaic(const Layout& layout, bool salvage, const Executor& executor,
                           const std::function<void(const TilePart&)>& use) {
  if (!salvage && std::ranges::any_of(layout.tiles, &Item::cut_off)) {
    throw damage_error(kHeif, ends_early());
  }
  const size_t count = layout.tiles.size();
  std::atomic<size_t> next = 0;
  std::mutex mutex;
  MosaicResult total;
  size_t first_damaged = count;
  executor.parallel_for(lane_count(layout), [&](size_t) {
    try {
      for (size_t index = next++; index < count; index = next++) {
        executor.throw_if_stopped();
        const MosaicResult result = decode_tile(layout, index, salvage, use);
        const std::lock_guard lock(mutex);
        total.has_pixels |= result.has_pixels;
        if (!result.damage || index > first_damaged) continue;
        total.damage = result.damage;
        first_damaged = index;
      }
    } catch (...) {
      next = count;  // stops the other lanes
      throw;
    }
  });
  return total;
}

size_t mosaic_memory(const Layout& layout) { return lane_count(layout) * lane_memory(layout); }

}  // namespace tessera::formats::heif
