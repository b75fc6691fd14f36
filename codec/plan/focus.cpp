#include "codec/plan/focus.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "codec/formats/convert.h"
#include "codec/formats/metadata/regions.h"
#include "codec/formats/reshape.h"
#include "codec/image/moves.h"

namespace tessera {
namespace {

// A crop fills its bounds one way, so it slides along one axis, which is cut into this many slices.
constexpr int kSlices = 192;
using Interest = std::array<double, kSlices>;

Interest faces_along(bool across, const formats::Geometry& geometry,
                     const formats::Metadata& metadata) {
  Interest interest{};
  for (const Region& stored : formats::tagged_faces(metadata)) {
    Region face = geometry.plan.within.to_own(oriented_region(stored, geometry.applied));
    if (!across) face = {face.top, face.left, face.height, face.width};
    const double height = std::min(face.top + face.height, 1.0) - std::max(face.top, 0.0);
    for (int i = 0; height > 0 && i < kSlices; ++i) {
      const double overlap = std::min((face.left + face.width) * kSlices, i + 1.0) -
                             std::max(face.left * kSlices, i + 0.0);
      interest[i] += std::max(overlap, 0.0) * height;
    }
  }
  return interest;
}

// Edges in a small copy, where noise and fine texture have averaged out.
Interest detail_along(bool across, formats::Geometry geometry, const formats::Picture& decoded,
                      const Executor& executor) {
  constexpr int kOtherSide = 128;
  geometry.plan.size = across ? Size{kSlices, kOtherSide} : Size{kOtherSide, kSlices};
  geometry.plan.source = geometry.plan.within;
  formats::Picture small;
  small.pixels = formats::reshape(decoded, geometry, executor);
  small.hdr = decoded.hdr;
  formats::convert(small, formats::Conversion::to_plain({128, 128, 128}), executor);
  const ImageView image = small.pixels.view();
  Interest interest{};
  for (int y = 1; y + 1 < image.height; ++y) {
    for (int i = image.channels; i < (image.width - 1) * image.channels; ++i) {
      const uint8_t* row = image.row(y);
      interest[across ? i / image.channels : y] +=
          std::abs(row[i + image.channels] - row[i - image.channels]) +
          std::abs(image.row(y + 1)[i] - image.row(y - 1)[i]);
    }
  }
  return interest;
}

// Where a window of this share starts. Its middle counts most, so that a subject ends up there, and
// the picture's centre wins when there is little to choose.
double best_start(const Interest& interest, double share) {
  constexpr int kPlaces = 100;
  double best = (1 - share) / 2;
  double most = 0;
  for (int place = 0; place <= kPlaces; ++place) {
    const double start = (1 - share) * place / kPlaces;
    double held = 0;
    for (int i = 0; i < kSlices; ++i) {
      const double from = std::max((i / double{kSlices} - start) / share, 0.0);
      const double to = std::min(((i + 1) / double{kSlices} - start) / share, 1.0);
      if (to > from) held += interest[i] * (to - from) * (1 - 0.5 * std::pow(from + to - 1, 2));
    }
    held *= 1 - 0.02 * std::abs(2.0 * place / kPlaces - 1);
    if (held <= most) continue;
    most = held;
    best = start;
  }
  return best;
}

}  // namespace

formats::Geometry focused(const formats::Geometry& geometry, const formats::Picture& decoded,
                          const Executor& executor) {
  const Region& within = geometry.plan.within;
  const Region centred = within.to_own(geometry.plan.source);
  const bool across = centred.width < centred.height;
  Interest interest = faces_along(across, geometry, decoded.metadata);
  if (std::accumulate(interest.begin(), interest.end(), 0.0) == 0)
    interest = detail_along(across, geometry, decoded, executor);

  // On a whole pixel, so that a crop with no resize stays exact.
  const Size turned = oriented_size(geometry.stored, geometry.applied);
  const double pixels = across ? within.width * turned.width : within.height * turned.height;
  Region slid = centred;
  (across ? slid.left : slid.top) =
      std::floor(best_start(interest, across ? centred.width : centred.height) * pixels + 1e-6) /
      pixels;
  formats::Geometry result = geometry;
  result.plan.source = within.to_whole(slid);
  return result;
}

}  // namespace tessera
