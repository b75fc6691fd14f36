#include "codec/formats/envelope/ultra_hdr.h"

#include "codec/formats/gain_map/follow.h"
#include "codec/formats/gain_map/hdrgm.h"
#include "codec/formats/gain_map/iso.h"
#include "codec/formats/metadata/segments.h"
#include "codec/jpeg/encode.h"

namespace tessera::formats::metadata {

Bytes ultra_hdr_image(const GainMap& map, const Geometry& geometry, const Executor& executor) {
  const std::optional<Image> moved = gain_map::follow(map.samples, geometry, executor);
  Bytes image = jpeg::encode(moved ? *moved : map.samples, kGainMapSettings, executor).stream;
  Bytes segments;
  append_segment(segments, kXmp, {as_bytes(gain_map::write_hdrgm(map.formula))});
  append_segment(segments, kIsoGainMap, {gain_map::write_iso(map.formula)});
  if (map.formula.primaries) {
    // Readers take only the primaries from it. A linear curve gives even sRGB's a profile.
    Warnings unused;
    constexpr std::array<uint8_t, 2> kOnlyPiece = {1, 1};
    append_segment(segments, kIcc,
                   {kOnlyPiece, profile_for(*map.formula.primaries, 1.0, false, unused)});
  }
  image.insert(image.begin() + jfif_end(image), segments.begin(), segments.end());
  return image;
}

Bytes ultra_hdr_announcement() {
  Bytes segment;
  append_segment(segment, kIsoGainMap, {gain_map::kIsoVersions});
  return segment;
}

UltraHdrMemory ultra_hdr_memory(const GainMapInfo& info, const Geometry& geometry, size_t threads) {
  constexpr size_t kSegments = 4096;
  const Size size = geometry.for_companion(info.size).plan.size;
  // Even noise takes under a byte a sample at the map's quality.
  const size_t image = kSegments + size.pixels() * info.channels;
  return {image, gain_map::follow_memory(info, geometry, threads) + image +
                     jpeg::encode_memory(size, info.channels, kGainMapSettings, threads)};
}

}  // namespace tessera::formats::metadata
