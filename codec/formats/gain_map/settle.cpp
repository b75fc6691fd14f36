#include "codec/formats/gain_map/settle.h"

#include <algorithm>

#include "codec/formats/colour/tone_map.h"
#include "codec/formats/gain_map/follow.h"
#include "codec/formats/gain_map/iso.h"
#include "codec/formats/gain_map/sdr_rendition.h"

namespace tessera::formats::gain_map {

void settle(Picture& picture, const Geometry& geometry, const Conversion& conversion,
            const Executor& executor) {
  std::shared_ptr<const GainMap>& map = picture.metadata.decoded_gain_map;
  if (!map) return;
  const bool makes_sdr = picture.hdr && !conversion.keeps_hdr;
  if (makes_sdr || conversion.keeps_gain_map) {
    if (auto moved = follow(map->samples, picture.info, geometry, executor)) {
      map = std::make_shared<const GainMap>(GainMap{std::move(*moved), map->formula});
    }
  }
  if (makes_sdr) make_sdr(picture, conversion.keeps_gain_map, executor);
  if (conversion.keeps_gain_map) return;
  map.reset();
  picture.metadata.uncarried.emplace_back(kGainMapInWords);
}

size_t settle_memory(const PhotoInfo& info, const Geometry& geometry) {
  const bool may_copy_twice =
      (geometry.turned() && geometry.stored_plan()) || (info.gain_map && info.gain_map->makes_sdr);
  return (may_copy_twice ? 2 : 1) * shape_in_result(info, geometry).bytes();
}

void keep_primaries(Metadata& metadata) {
  const GainMap* map = metadata.decoded_gain_map.get();
  // One gain for all three channels means the same in any primaries.
  if (map == nullptr || map->formula.primaries) return;
  if (map->samples.channels() == 1 && map->formula.is_uniform()) return;
  GainMap copy = {Image(map->samples.size(), map->samples.channels()), map->formula};
  std::copy_n(map->samples.row(0), map->samples.samples().size(), copy.samples.row(0));
  copy.formula.primaries = primaries_of(metadata.icc);
  metadata.decoded_gain_map = std::make_shared<const GainMap>(std::move(copy));
}

void forget(Metadata& metadata) {
  metadata.gain_map = {};
  metadata.gain_map_segments.clear();
  metadata.decoded_gain_map.reset();
  std::erase_if(metadata.uncarried,
                [](const std::string& thing) { return thing.starts_with(kGainMapInWords); });
}

void forget_hdr(Picture& picture) {
  forget(picture.metadata);
  std::erase_if(picture.warnings, [code = ToneMap::warning().code](const Warning& warning) {
    return warning.code == code;
  });
}

}  // namespace tessera::formats::gain_map
