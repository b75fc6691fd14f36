#pragma once

#include "codec/base/error.h"
#include "codec/formats/metadata/area.h"
#include "codec/formats/picture/geometry.h"

namespace tessera::formats::metadata {

// What the metadata must be brought into line with.
struct Changes {
  Geometry geometry;
  // How the pixels were turned from those that the metadata describes. It isn't geometry.applied
  // where a HEIF's container and its EXIF disagree.
  Orientation turn = Orientation::kUpright;
  bool remove_location = false;
  Orientation stated = Orientation::kUpright;  // by the upload's metadata

  bool moves_pixels() const { return area_map().moves_areas() || geometry.resized(); }

  // From the upload as it is displayed to the result as it is displayed.
  Orientation displayed_turn() const {
    return combined(combined(inverse(stated), turn), geometry.remaining);
  }

  AreaMap area_map() const { return {turn, geometry.plan.source}; }

  // Of the picture that the metadata describes.
  Size described_size() const {
    return oriented_size(oriented_size(geometry.stored, geometry.applied), turn);
  }
};

}  // namespace tessera::formats::metadata
