#pragma once

#include <span>

#include "codec/formats/picture/geometry.h"
#include "tessera/settings.h"

namespace tessera {

// Throws kInvalidArgument for a crop, turn or focus that no upload could have.
void check_framing(const Settings& settings);

// The settings' orientation, crop, turn, flip and bounds as one change to the stored pixels.
// Throws kInvalidArgument for a crop that isn't inside the picture.
formats::Geometry plan_geometry(const formats::PhotoInfo& info, const Settings& settings);

// Whether the part that is kept can only be chosen once the picture is decoded.
bool seeks_focus(const formats::Geometry& geometry, const Settings& settings);

struct Framing {
  formats::Geometry geometry;
  bool seeks_focus = false;
};

// What one decode must give for all of them: as few pixels as leave no trace in any result.
std::optional<ResizePlan> shared_resize(std::span<const Framing> framings);

}  // namespace tessera
