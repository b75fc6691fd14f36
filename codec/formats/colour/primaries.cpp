#include "codec/formats/colour/primaries.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/colour/lcms.h"

namespace tessera::formats {

std::optional<Chromaticities> primaries_of(ByteSpan icc) {
  const LcmsProfile profile = open_profile(icc);
  if (!profile) return {};
  Chromaticities xy = {cmsD50_xyY()->x, cmsD50_xyY()->y};
  size_t at = 2;
  for (const auto tag : {cmsSigRedColorantTag, cmsSigGreenColorantTag, cmsSigBlueColorantTag}) {
    const auto* colorant = static_cast<const cmsCIEXYZ*>(cmsReadTag(profile.get(), tag));
    const double sum = colorant ? colorant->X + colorant->Y + colorant->Z : 0;
    if (sum <= 0) return {};
    xy[at++] = colorant->X / sum;
    xy[at++] = colorant->Y / sum;
  }
  // They must span a real triangle round the white, or no matrix can be made from them.
  for (const auto& [a, b] : {std::pair(2, 4), {4, 6}, {6, 2}}) {
    const double area =
        (xy[a] - xy[0]) * (xy[b + 1] - xy[1]) - (xy[b] - xy[0]) * (xy[a + 1] - xy[1]);
    if (area < 0.005 || std::min(xy[a], xy[a + 1]) < 0 || std::max(xy[a], xy[a + 1]) > 1) return {};
  }
  const std::array<float, 9> to_srgb = matrix_to_srgb(xy);
  const auto near_one = [&](size_t i) { return std::abs(to_srgb[i] - 1) < 0.003; };
  return std::ranges::all_of(std::array{0, 4, 8}, near_one) ? kSrgbChromaticities : xy;
}

std::array<float, 9> matrix_between(const Chromaticities& from, const Chromaticities& to) {
  const std::array<float, 9> first = matrix_to_srgb(from), second = matrix_to_srgb(to);
  // `first` times the inverse of `second`, by cofactors.
  const auto cofactor = [&](int row, int column) {
    const auto at = [&](int down, int across) {
      return second[(row + down) % 3 * 3 + (column + across) % 3];
    };
    return at(1, 1) * at(2, 2) - at(1, 2) * at(2, 1);
  };
  const float determinant =
      second[0] * cofactor(0, 0) + second[1] * cofactor(0, 1) + second[2] * cofactor(0, 2);
  std::array<float, 9> product{};
  for (int i = 0; i < 9; ++i) {
    for (int k = 0; k < 3; ++k) product[i] += first[i / 3 * 3 + k] * cofactor(i % 3, k);
    product[i] /= determinant;
  }
  return product;
}

}  // namespace tessera::formats
