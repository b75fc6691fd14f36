#pragma once

#include <Eigen/Core>

#include "codec/image/image.h"

namespace tessera::fit {

using Plane = Eigen::Array<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// Butteraugli's distance at each pixel, with the settings of butteraugli_main. It comes from libjxl
// 0.7, the last release whose library offers it, which is loaded at the first call so that the
// build needs none.
Plane butteraugli_map(ImageView original, ImageView decoded);

}  // namespace tessera::fit
