#include "codec/formats/heif/mosaic.h"

#include <algorithm>
#include <mutex>

#include "codec/base/lane_loop.h"

namespace tessera::formats::heif {
namespace {

constexpr size_t kLanesBudget = size_t{32} << 20;

bool is_hevc(const Layout& layout) { return layout.tiles.front()->type == "hvc1"; }

// Enough to give each lane a tile, as far as that is worth the memory.
size_t tile_rows_per_band(const Layout& layout, const Lanes& lanes) {
  constexpr size_t kLanesWorthFilling = 8;
  return (std::min(lanes.count, kLanesWorthFilling) + layout.columns - 1) / layout.columns;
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

// The tiles from `first` up to `end`.
MosaicResult decode_tiles(size_t first, size_t end, size_t lanes, const Executor& executor,
                          const std::function<MosaicResult(size_t index)>& decode) {
  std::mutex mutex;
  MosaicResult total;
  size_t first_damaged = end;
  for_each_in_lanes(end - first, lanes, executor, [&](size_t offset, size_t) {
    const size_t index = first + offset;
    const MosaicResult result = decode(index);
    const std::lock_guard lock(mutex);
    total.has_pixels |= result.has_pixels;
    if (!result.damage || index > first_damaged) return;
    total.damage = result.damage;
    first_damaged = index;
  });
  return total;
}

}  // namespace

Lanes lanes_for(const Layout& layout, size_t most) {
  const auto memory = is_hevc(layout) ? hevc_memory : av1_memory;
  size_t bytes = 0;
  for (const Item* tile : layout.tiles) bytes = std::max(bytes, memory(*tile, layout.format));
  bytes += YcbcrRows::memory(layout.format.padded().width);
  return {std::min({layout.tiles.size(), most, std::max<size_t>(kLanesBudget / bytes, 2)}), bytes};
}

MosaicResult decode_mosaic(const Layout& layout, bool salvage, const Executor& executor,
                           const std::function<void(const TilePart&)>& use) {
  return decode_mosaic(layout, MosaicSettings{salvage}, executor, use);
}

MosaicResult decode_mosaic(const Layout& layout, const MosaicSettings& settings,
                           const Executor& executor,
                           const std::function<void(const TilePart&)>& use) {
  if (!settings.salvage && std::ranges::any_of(layout.tiles, &Item::cut_off)) {
    throw damage_error(kHeif, ends_early());
  }
  const Lanes lanes = lanes_for(layout, settings.most_lanes);
  const size_t count = layout.tiles.size();
  const size_t band =
      settings.band_done ? tile_rows_per_band(layout, lanes) * layout.columns : count;
  MosaicResult total;
  for (size_t first = 0; first < count; first += band) {
    const size_t end = std::min(first + band, count);
    total.add(decode_tiles(first, end, lanes.count, executor, [&](size_t index) {
      return decode_tile(layout, index, settings.salvage, use);
    }));
    if (!settings.band_done) continue;
    const int64_t bottom = static_cast<int64_t>(end / layout.columns) * layout.format.size.height;
    settings.band_done(
        static_cast<int>(std::clamp<int64_t>(bottom - layout.top, 0, layout.size.height)));
  }
  return total;
}

int band_height(const Layout& layout, size_t most_lanes) {
  const size_t tiles = tile_rows_per_band(layout, lanes_for(layout, most_lanes));
  return static_cast<int>(std::min<size_t>(tiles * layout.format.size.height, layout.size.height));
}

size_t mosaic_memory(const Layout& layout) {
  const Lanes lanes = lanes_for(layout);
  return lanes.count * lanes.bytes;
}

}  // namespace tessera::formats::heif
