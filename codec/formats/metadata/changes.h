#pragma once

#include "codec/base/error.h"
#include "codec/formats/metadata/area.h"
#include "codec/formats/picture/geometry.h"

namespace tessera::formats::metadata {

// What the metadata must be brought into line with.
struct Changes {
  Geometry geometry;
  // How the pixels were turned from those that the metadata describes. It isn't geometry.applied
  // where the reader did the turning, as for HEIF.
  Orientation turn = Orientation::kUpright;
  bool remove_location = false;

  AreaMap area_map() const { return {turn, geometry.plan.source}; }

  // Of the picture that the metadata describes.
  Size described_size() const {
    return oriented_size(oriented_size(geometry.stored, geometry.applied), turn);
  }
};

}  // namespace tessera::formats::metadata
