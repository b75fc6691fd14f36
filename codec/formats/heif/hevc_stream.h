#pragma once

#include "codec/formats/heif/tile.h"

namespace tessera::formats::heif {

// The NAL units (H.265 7.3.1) that make a tile's first picture: its parameter sets and slices.
// Throws if there is no such picture, or if it is more than `format` promises.
std::vector<ByteSpan> first_picture_units(const Item& tile, ByteSpan data,
                                          const TileFormat& format);

// Whether the data plainly starts with an IDR picture, which can't name other pictures.
bool starts_with_idr(const Item& tile);

}  // namespace tessera::formats::heif
