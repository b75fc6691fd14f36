#pragma once

#include <optional>

#include "tests/support/heif_files.h"

// The items with which HEIF and AVIF files describe a gain map.
namespace tessera::testing {

inline constexpr std::string_view kAppleGainMapUrn = "urn:com:apple:photo:2020:aux:hdrgainmap";
inline constexpr std::string_view kSamsungGainMapUrn = "urn:com:samsung:photo:2024:aux:hdrgainmap";

struct ToneMapFields {
  double base_stops = 0;
  double other_stops = 2;
  uint8_t flags = 0x40;  // 0x80 for three channels, and 0x40 for the base's primaries
  // The least and most gain, the gamma, and the base's and the other picture's offsets.
  std::array<std::array<double, 5>, 3> channels = {
      {{0, 2, 1, 0, 0}, {0, 2, 1, 0, 0}, {0, 2, 1, 0, 0}}};
};

HeifItem tone_map_item(const ToneMapFields& fields, int base, int map);

// The primary image's EXIF, with a maker note that has these values for tags 33 and 48.
HeifItem apple_exif_item(double tag_33, std::optional<double> tag_48);

// A description with these attributes and elements, under the usual prefixes.
HeifItem xmp_item(const std::string& attributes, int described, const std::string& elements = "");

}  // namespace tessera::testing
