#pragma once

#include <array>
#include <optional>

#include "codec/base/bytes.h"
#include "codec/base/error.h"

namespace tessera::formats {

// CIE x and y of white, red, green and blue, in the order of PNG's cHRM chunk.
using Chromaticities = std::array<double, 8>;

inline constexpr Chromaticities kSrgbChromaticities = {0.3127, 0.329, 0.64, 0.33,
                                                       0.3,    0.6,   0.15, 0.06};

// A colour space by the code points of ITU-T H.273, as in HEIF's nclx and PNG's cICP.
struct Cicp {
  static constexpr int kUnspecified = 2;
  static constexpr int kPq = 16;
  static constexpr int kHlg = 18;

  int primaries = 1;
  int transfer = 13;
  int matrix = kUnspecified;
  bool full_range = true;

  bool is_hdr() const { return transfer == kPq || transfer == kHlg; }

  // Absent for a code that H.273 doesn't define. Unspecified primaries are sRGB's.
  std::optional<Chromaticities> chromaticities() const;
};

// Each returns an ICC profile, or nothing if the space is sRGB, which needs none, or if it makes no
// sense, which gets a warning. With no `gamma` the curve is sRGB's.
Bytes profile_for(Cicp space, bool grey, Warnings& warnings);
Bytes profile_for(const Chromaticities& primaries, std::optional<double> gamma, bool grey,
                  Warnings& warnings);

// From linear RGB with these primaries to linear sRGB: one row for each input channel.
std::array<float, 9> matrix_to_srgb(const Chromaticities& primaries);

}  // namespace tessera::formats
