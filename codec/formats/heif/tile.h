#pragma once

#include <memory>

#include "codec/formats/colour/ycbcr.h"
#include "codec/formats/heif/container.h"
#include "codec/image/damage.h"

// Decoding one coded picture: HEVC by libde265 and AV1 by dav1d, each on the calling thread.
namespace tessera::formats::heif {

// What the container promises of a tile. A stream that needs more is refused before the decoder
// allocates for it.
struct TileFormat {
  // Coders pad a picture to whole blocks.
  static constexpr int kMostPadding = 128;

  Size size;
  int bits = 8;
  int chroma = 1;  // 0 for none, then 4:2:0, 4:2:2 and 4:4:4, as both codecs number them

  Size padded() const { return {size.width + kMostPadding, size.height + kMostPadding}; }

  size_t picture_bytes() const {
    constexpr std::array kHalfSamples = {2, 3, 4, 6};
    return padded().pixels() * kHalfSamples[chroma] / (bits > 8 ? 1 : 2);
  }

  bool admits(const TileFormat& coded) const {
    return coded.size.width <= padded().width && coded.size.height <= padded().height &&
           coded.bits <= bits && coded.chroma <= chroma;
  }
};

struct DecodedTile {
  std::shared_ptr<void> owner;  // of the planes; null if there is no picture
  Planes planes;
  Cicp space;  // as the stream states it
  std::optional<Damage> damage;
};

inline DecodedTile failed_tile(const std::string& cause) {
  DecodedTile tile;
  tile.damage = Damage{false, cause};
  return tile;
}

TileFormat hevc_format(const Item& tile, Size size);
size_t hevc_memory(const Item& tile, const TileFormat& format);
DecodedTile decode_hevc(const Item& tile, const TileFormat& format);

TileFormat av1_format(const Item& tile, Size size);
size_t av1_memory(const Item& tile, const TileFormat& format);
DecodedTile decode_av1(const Item& tile, const TileFormat& format);

}  // namespace tessera::formats::heif
