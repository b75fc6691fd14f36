#include <algorithm>

#include "codec/formats/gain_map/follow.h"
#include "codec/formats/heif/gain_map_item.h"
#include "codec/formats/heif/paint.h"
#include "codec/formats/heif/stated_orientation.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

using heif::kHeif;

// All that a file's index says of its primary image.
struct Primary {
  Primary(ByteSpan file, const ImageLimits& limits)
      : container(heif::read_container(file)),
        scene(heif::compose(container, container.item(container.primary), limits)),
        gain_map(heif::find_gain_map(container, scene, limits)),
        pixel{scene.transparent ? 4 : 3, scene.grey, alpha_of(scene), scene.bits},
        info{.size = scene.layout.size,
             .orientation = heif::stated_orientation(container, scene.layout, warnings)} {
    state_layout(pixel, info);
    info.hdr_samples = scene.colour.space && scene.colour.space->is_hdr();
    info.frames = container.frames;
    if (gain_map) info.gain_map = gain_map->info;
    info.decoder_bytes = container.memory_bytes + heif::descriptions_memory(container) +
                         scene.colour.icc.size() + heif::paint_memory(scene);
    info.band_rows = Bands{heif::band_rows(scene)}.rows_held();
    if (!scene.layers.empty()) return;
    const heif::Lanes lanes = heif::lanes_for(scene.layout);
    info.lanes = lanes.count;
    info.lane_bytes = lanes.bytes;
  }

  Metadata descriptions(Warnings& of_damage) const {
    Metadata found = heif::read_descriptions(container, of_damage);
    found.container_orientation = info.orientation;
    return found;
  }

  static Alpha alpha_of(const heif::Scene& scene) {
    if (!scene.transparent) return Alpha::kNone;
    return scene.premultiplied ? Alpha::kPremultiplied : Alpha::kStraight;
  }

  heif::Container container;
  heif::Scene scene;
  std::optional<heif::GainMapItem> gain_map;
  PixelLayout pixel;
  Warnings warnings;
  PhotoInfo info;
};

void read_pixels(const Primary& primary, const DecodeSettings& settings, const Executor& executor,
                 Picture& picture) {
  PictureCanvas canvas(primary.info.size, primary.pixel, settings,
                       {heif::band_rows(primary.scene), executor});
  Cicp space;
  const auto profile = [&](bool grey, Warnings& warnings) {
    const ByteSpan icc = primary.scene.colour.icc;
    return icc.empty() ? profile_for(space, grey, warnings) : Bytes(icc.begin(), icc.end());
  };
  const auto begin = [&](Cicp of_samples) {
    space = of_samples;
    if (space.is_hdr()) {
      canvas.set_hdr(space);
    } else {
      Warnings repeated_later;
      canvas.set_profile(profile(canvas.format().colours == 1, repeated_later));
    }
    return canvas.wants_wide();
  };
  const bool deep_alpha = canvas.format().alpha && canvas.format().wide();
  const auto result = paint(primary.scene, heif::sink_for(canvas, settings, begin),
                            {settings.salvage, deep_alpha}, executor);
  if (result.damage) {
    if (!result.has_pixels) throw unreadable_error(kHeif, *result.damage);
    accept_damage(kHeif, *result.damage, settings, picture);
  }
  picture.info.hdr_samples = space.is_hdr();
  canvas.finish(picture, profile);
}

}  // namespace

PhotoInfo probe_heif(ByteSpan file, const ImageLimits& limits) {
  return Primary(file, limits).info;
}

Metadata metadata_of_heif(ByteSpan file, const ImageLimits& limits) {
  const Primary primary(file, limits);
  const heif::Colour& colour = primary.scene.colour;
  Warnings unheard;
  Metadata found = primary.descriptions(unheard);
  found.icc.assign(colour.icc.begin(), colour.icc.end());
  if (found.icc.empty() && colour.space) found.icc = profile_for(*colour.space, false, unheard);
  return found;
}

Picture decode_heif(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const Primary primary(file, settings.limits);
  Picture picture;
  picture.info = primary.info;
  picture.metadata = primary.descriptions(picture.warnings);
  picture.warnings.insert(picture.warnings.end(), primary.warnings.begin(), primary.warnings.end());

  const Size map_size = gain_map::decoded_size(primary.info, settings);
  const heif::GainMapItem* item =
      primary.gain_map && map_size.pixels() > 0 ? &*primary.gain_map : nullptr;
  std::shared_ptr<const GainMap> map;
  // A map is often one large tile, which is best started first and beside the picture's.
  executor.parallel_for(item != nullptr ? 2 : 1, [&](size_t task) {
    if (item != nullptr && task == 0) {
      map = heif::decode_gain_map(*item, map_size, executor);
    } else {
      read_pixels(primary, settings, executor, picture);
    }
  });
  // Only the stream tells for certain whether the samples are those that the map is for.
  if (map && item != nullptr && item->info.makes_sdr == picture.info.hdr_samples) {
    picture.metadata.decoded_gain_map = std::move(map);
    std::erase(picture.metadata.uncarried, kGainMapInWords);
  }
  return picture;
}

}  // namespace tessera::formats
