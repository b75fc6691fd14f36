#pragma once

#include "codec/formats/heif/container.h"
#include "codec/formats/heif/tile.h"
#include "codec/image/limits.h"
#include "codec/image/orientation.h"

namespace tessera::formats::heif {

// Of "iden" items. Real files have one or two, and the limit also ends a loop.
inline constexpr size_t kLongestDerivation = 16;

// How an image item is put together from coded tiles. An untiled image has one.
struct Layout {
  std::vector<const Item*> tiles;  // row by row
  int columns = 1;
  TileFormat format;
  Size whole;  // before cropping
  // The part that is shown, in stored pixels.
  int left = 0;
  int top = 0;
  Size size;
  Orientation orientation = Orientation::kUpright;
  bool states_orientation = false;  // if only to say that it is upright
  // The image, and through any "iden" items the one that it shows, which comes last.
  std::vector<const Item*> derivation = {};
  // In place of tiles and their format, for an overlay or a grid of derived images.
  std::vector<const Item*> layers = {};

  bool cropped() const { return size != whole; }
};

// The items that it is derived from, in order. Throws if there are none.
std::vector<const Item*> sources_of(const Container& container, const Item& derived);

Layout lay_out(const Container& container, const Item& image, const ImageLimits& limits);

}  // namespace tessera::formats::heif
