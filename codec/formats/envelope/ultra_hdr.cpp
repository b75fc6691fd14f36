#include "codec/formats/envelope/ultra_hdr.h"

#include "codec/formats/colour/make_profile.h"
#include "codec/formats/gain_map/follow.h"
#include "codec/formats/gain_map/hdrgm.h"
#include "codec/formats/gain_map/iso.h"
#include "codec/formats/metadata/segments.h"
#include "codec/jpeg/encode.h"

namespace tessera::formats::metadata {

Bytes ultra_hdr_image(const GainMap& map, const Executor& executor) {
  Bytes image = jpeg::encode(map.samples, kGainMapSettings, executor).stream;
  Bytes segments;
  append_segment(segments, kXmp, {as_bytes(gain_map::write_hdrgm(map.formula))});
  append_segment(segments, kIsoGainMap, {gain_map::write_iso(map.formula)});
  if (map.formula.primaries) {
    // Readers take only the primaries from it.
    const LcmsCurve linear(cmsBuildGamma(nullptr, 1));
    constexpr std::array<uint8_t, 2> kOnlyPiece = {1, 1};
    append_segment(segments, kIcc,
                   {kOnlyPiece, make_profile("Gain map", map.formula.primaries, {&linear, 1})});
  }
  image.insert(image.begin() + jfif_end(image), segments.begin(), segments.end());
  return image;
}

Bytes ultra_hdr_announcement() {
  Bytes segment;
  append_segment(segment, kIsoGainMap, {gain_map::kIsoVersions});
  return segment;
}

UltraHdrMemory ultra_hdr_memory(const PhotoInfo& info, const Geometry& geometry, size_t threads) {
  constexpr size_t kSegments = 4096;
  const gain_map::MapShape map = gain_map::shape_in_result(info, geometry);
  // Even noise takes under a byte a sample at the map's quality.
  const size_t image = kSegments + map.bytes();
  return {image, image + jpeg::encode_memory(map.size, map.channels, kGainMapSettings, threads)};
}

}  // namespace tessera::formats::metadata
