#pragma once

#include "codec/formats/picture/geometry.h"
#include "codec/formats/reading/decode_settings.h"

// Keeps a gain map in step with its picture. Each `info` and `geometry` is the picture's.
namespace tessera::formats::gain_map {

// At which a reader gives the whole map: reduced as much as the picture is. Empty if there is none
// to decode, or if the settings have no use for it.
Size decoded_size(const PhotoInfo& info, const DecodeSettings& settings);

// The samples cropped, resized and turned. Absent if they stay as they are.
std::optional<Image> follow(ImageView samples, const PhotoInfo& info, const Geometry& geometry,
                            const Executor& executor);

// The most that a result's map can be.
struct MapShape {
  Size size;
  int channels = 0;

  size_t bytes() const { return size.pixels() * channels; }
};

MapShape shape_in_result(const PhotoInfo& info, const Geometry& geometry);

}  // namespace tessera::formats::gain_map
