#pragma once

#include <optional>
#include <vector>

#include "codec/formats/metadata/changes.h"

// Where things that the metadata locates end up in the result.
namespace tessera::formats::metadata {

// Cut to the result's edges. Absent if its centre was cropped away.
std::optional<Area> moved_area(Area area, const AreaMap& map);

// EXIF's subject, in pixels: a centre, and then nothing, a diameter, or a width and a height.
// Empty if it was cropped away.
std::vector<uint32_t> moved_subject(std::vector<double> subject, const Changes& changes);

// Pixels in the result for each one of the upload, across and down the result.
std::pair<double, double> pixel_scales(const Geometry& geometry);

}  // namespace tessera::formats::metadata
