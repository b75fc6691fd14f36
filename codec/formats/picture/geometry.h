#pragma once

#include "codec/formats/picture/photo_info.h"
#include "codec/image/resize.h"

namespace tessera::formats {

// How a result's pixels relate to those stored in the upload.
struct Geometry {
  Size stored;
  Orientation applied = Orientation::kUpright;    // to the pixels
  Orientation remaining = Orientation::kUpright;  // for the result to state instead
  ResizePlan plan;                                // follows `applied`; its size is the result's

  // Upright and within `bounds`, where zero is no bound.
  static Geometry upright(const PhotoInfo& info, Size bounds = {}, Fit fit = Fit::kInside);
  static Geometry as_stored(const PhotoInfo& info);

  // The whole upload, displayed the same way round by stating that rather than by turning pixels.
  Geometry only_stated() const;

  Size displayed() const { return oriented_size(plan.size, remaining); }
  bool turned() const { return applied != Orientation::kUpright; }
  bool resized() const { return plan.size != oriented_size(stored, applied); }
  bool cropped() const { return plan.source.width < 1 || plan.source.height < 1; }

  // Pixels of the result to one of the upload, along a side.
  double scale() const;

  // The same crop and resize before the turn. Absent if there is neither.
  std::optional<ResizePlan> stored_plan() const;

  // The same change to another picture of the same view, such as a gain map.
  Geometry for_companion(Size companion) const;
};

}  // namespace tessera::formats
