#pragma once

#include "codec/formats/gain_map/iso.h"
#include "codec/formats/heif/scene.h"

// The primary image's gain map: a "tmap" item's second input, or an auxiliary image.
namespace tessera::formats::heif {

struct GainMapItem {
  Companion image;
  GainFormula formula;
  bool needs_apple_remap = false;
  GainMapInfo info;
};

// From the index and the descriptions alone. Absent if there is none that can be used.
std::optional<GainMapItem> find_gain_map(const Container& container, const Scene& primary,
                                         const ImageLimits& limits);

// Null if it is damaged.
std::shared_ptr<const GainMap> decode_gain_map(const GainMapItem& item, Size size,
                                               const Executor& executor);

}  // namespace tessera::formats::heif
