#include "codec/formats/heif/layout.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/heif/overlay.h"
#include "codec/formats/parsing/unreadable.h"
#include "codec/formats/reading/readers.h"
#include "codec/image/moves.h"

namespace tessera::formats::heif {
namespace {

Size stated_size(const Item& item, const ImageLimits& limits) {
  const auto size = item.stated_size();
  if (!size) throw malformed("an image doesn't state its size");
  return checked_size(size->first, size->second, limits);
}

TileFormat tile_format(const Item& tile, const ImageLimits& limits) {
  if (tile.encoded) throw not_readable("an encrypted HEIF image");
  if (tile.type != "hvc1" && tile.type != "av01") {
    throw not_readable("a HEIF image that is coded in neither HEVC nor AV1");
  }
  const Size size = stated_size(tile, limits);
  return tile.type == "hvc1" ? hevc_format(tile, size) : av1_format(tile, size);
}

bool is_derived(const Item* image) {
  return image->type == "iden" || image->type == "grid" || image->type == "iovl";
}

void lay_out_grid(const Container& container, const Item& grid, const ImageLimits& limits,
                  Layout& layout) {
  if (grid.cut_off) throw unreadable_error(kHeif, {true, "its grid of tiles is missing"});
  Cursor in(grid.extents.empty() ? ByteSpan() : grid.extents.front());
  const size_t field = (in.integer(2) & 1) != 0 ? 4 : 2;
  const int rows = static_cast<int>(in.integer(1)) + 1;
  layout.columns = static_cast<int>(in.integer(1)) + 1;
  const uint64_t width = in.integer(field);
  layout.whole = checked_size(width, in.integer(field), limits);
  layout.tiles = sources_of(container, grid);
  const auto mismatch = [] { return malformed("its tiles don't make up the picture"); };
  if (std::ssize(layout.tiles) != rows * layout.columns) throw mismatch();
  if (std::ranges::any_of(layout.tiles, is_derived)) return layout.layers.swap(layout.tiles);

  layout.format = tile_format(*layout.tiles.front(), limits);
  const Size tile = layout.format.size;
  const auto alike = [&](const Item* other) { return other->type == layout.tiles.front()->type; };
  if (!std::ranges::all_of(layout.tiles, alike) ||
      int64_t{tile.width} * layout.columns < layout.whole.width ||
      int64_t{tile.height} * rows < layout.whole.height) {
    throw mismatch();
  }
}

// Narrows one axis of the shown part to `length`, with its centre moved by `shift`.
void crop_axis(double length, double shift, int& start, int& size) {
  const double first = std::floor(shift + (size - length) / 2);
  if (!(length >= 1 && first > -length && first < size)) {
    throw malformed("its crop lies outside the picture");
  }
  const double end = std::min<double>(first + std::round(length), size);
  const int skipped = static_cast<int>(std::max(first, 0.0));
  start += skipped;
  size = std::max(static_cast<int>(end) - skipped, 1);
}

void apply_clean_aperture(Cursor in, Moves turn, Layout& layout) {
  const auto fraction = [&] {
    const auto numerator = static_cast<int32_t>(in.integer(4));
    return numerator / std::max(static_cast<double>(in.integer(4)), 1.0);
  };
  double width = fraction(), height = fraction(), right = fraction(), down = fraction();
  if (turn.swaps) {
    std::swap(width, height);
    std::swap(right, down);
  }
  crop_axis(width, turn.mirrors_x ? -right : right, layout.left, layout.size.width);
  crop_axis(height, turn.mirrors_y ? -down : down, layout.top, layout.size.height);
}

// They apply in the order listed.
void apply_transforms(const Item& image, Moves& turn, Layout& layout) {
  for (const Box& property : image.properties) {
    Cursor in(property.body);
    layout.states_orientation |= property.type == "irot" || property.type == "imir";
    if (property.type == "clap") {
      apply_clean_aperture(in, turn, layout);
    } else if (property.type == "irot") {
      for (uint64_t left = in.integer(1) & 3; left > 0; --left) turn.add(Orientation::kRotate270);
    } else if (property.type == "imir") {
      turn.add((in.integer(1) & 1) != 0 ? Orientation::kMirror : Orientation::kFlip);
    }
  }
}

}  // namespace

std::vector<const Item*> sources_of(const Container& container, const Item& derived) {
  std::vector<const Item*> sources;
  for (const Reference& reference : derived.references) {
    if (reference.type == "dimg") sources.push_back(&container.item(reference.to));
  }
  if (sources.empty()) throw malformed("an image has no tiles");
  return sources;
}

Layout lay_out(const Container& container, const Item& image, const ImageLimits& limits) {
  Layout layout;
  auto& derivation = layout.derivation = {&image};
  // An "iden" item is another image with further transforms.
  while (derivation.back()->type == "iden") {
    if (derivation.size() == kLongestDerivation) throw malformed("its images nest too deeply");
    derivation.push_back(sources_of(container, *derivation.back()).front());
  }
  const Item& base = *derivation.back();
  if (base.type == "grid") {
    lay_out_grid(container, base, limits, layout);
  } else if (base.type == "iovl") {
    layout.layers = sources_of(container, base);
    layout.whole = read_overlay(base, layout.layers.size(), limits).size;
  } else {
    layout.tiles = {&base};
    layout.format = tile_format(base, limits);
    layout.whole = layout.format.size;
  }
  layout.size = layout.whole;
  Moves turn;
  for (size_t i = derivation.size(); i-- > 0;) apply_transforms(*derivation[i], turn, layout);
  layout.orientation = turn.orientation();
  return layout;
}

}  // namespace tessera::formats::heif
