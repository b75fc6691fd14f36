#pragma once

#include "codec/formats/heif/container.h"
#include "codec/formats/heif/tile.h"
#include "codec/image/limits.h"
#include "codec/image/orientation.h"

namespace tessera::formats::heif {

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
};

Layout lay_out(const Container& container, const Item& image, const ImageLimits& limits);

}  // namespace tessera::formats::heif
