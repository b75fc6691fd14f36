#include "codec/formats/heif/layout.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/parsing/unreadable.h"
#include "codec/formats/reading/readers.h"
#include "codec/image/moves.h"

namespace tessera::formats::heif {
namespace {

Size stated_size(const Item& item, const ImageLimits& limits) {
  const Box* extents = item.property("ispe");
  if (extents == nullptr) throw malformed("an image doesn't state its size");
  Cursor in(extents->body);
  in.version();
  const uint64_t width = in.integer(4);
  return checked_size(width, in.integer(4), limits);
}

TileFormat tile_format(const Item& tile, const ImageLimits& limits) {
  if (tile.encoded) throw not_readable("an encrypted HEIF image");
  if (tile.type == "iovl") throw not_readable("a HEIF collage of overlaid images");
  if (tile.type != "hvc1" && tile.type != "av01") {
    throw not_readable("a HEIF image that is coded in neither HEVC nor AV1");
  }
  const Size size = stated_size(tile, limits);
  return tile.type == "hvc1" ? hevc_format(tile, size) : av1_format(tile, size);
}

std::vector<const Item*> sources_of(const Container& container, const Item& derived) {
  std::vector<const Item*> sources;
  for (const Reference& reference : derived.references) {
    if (reference.type == "dimg") sources.push_back(&container.item(reference.to));
  }
  if (sources.empty()) throw malformed("an image has no tiles");
  return sources;
}

Layout lay_out_grid(const Container& container, const Item& grid, const ImageLimits& limits) {
  if (grid.cut_off) throw unreadable_error(kHeif, {true, "its grid of tiles is missing"});
  Cursor in(grid.extents.empty() ? ByteSpan() : grid.extents.front());
  const size_t field = (in.integer(2) & 1) != 0 ? 4 : 2;
  const int rows = static_cast<int>(in.integer(1)) + 1;
  Layout layout;
  layout.columns = static_cast<int>(in.integer(1)) + 1;
  const uint64_t width = in.integer(field);
  layout.whole = checked_size(width, in.integer(field), limits);
  layout.tiles = sources_of(container, grid);
  layout.format = tile_format(*layout.tiles.front(), limits);
  const Size tile = layout.format.size;
  const auto alike = [&](const Item* other) { return other->type == layout.tiles.front()->type; };
  if (std::ssize(layout.tiles) != rows * layout.columns ||
      !std::ranges::all_of(layout.tiles, alike) ||
      int64_t{tile.width} * layout.columns < layout.whole.width ||
      int64_t{tile.height} * rows < layout.whole.height) {
    throw malformed("its tiles don't make up the picture");
  }
  return layout;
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

Layout lay_out(const Container& container, const Item& image, const ImageLimits& limits) {
  // An "iden" item is another image with further transforms.
  const Item& base = image.type == "iden" ? *sources_of(container, image).front() : image;
  Layout layout;
  if (base.type == "grid") {
    layout = lay_out_grid(container, base, limits);
  } else {
    layout.tiles = {&base};
    layout.format = tile_format(base, limits);
    layout.whole = layout.format.size;
  }
  layout.size = layout.whole;
  Moves turn;
  if (&base != &image) apply_transforms(base, turn, layout);
  apply_transforms(image, turn, layout);
  layout.orientation = turn.orientation();
  return layout;
}

}  // namespace tessera::formats::heif
