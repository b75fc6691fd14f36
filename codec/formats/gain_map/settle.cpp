#include "codec/formats/gain_map/settle.h"

#include <algorithm>

#include "codec/formats/colour/tone_map.h"
#include "codec/formats/gain_map/follow.h"
#include "codec/formats/gain_map/sdr_rendition.h"

namespace tessera::formats::gain_map {
namespace {

constexpr int kRowsPerTask = 32;

// By way of 16-bit RGB, which any sample format fits.
template <typename Sample>
void render_row(const SdrRendition& rendition, Pixels& pixels, int y) {
  constexpr int kScale = sizeof(Sample) == 1 ? 257 : 1;
  const SampleFormat format = pixels.format();
  const int width = pixels.size().width, channels = format.channels();
  auto* row = reinterpret_cast<Sample*>(pixels.row(y));
  Buffer<uint16_t> rgb(3 * width);
  for (int i = 0; i < 3 * width; ++i) {
    rgb[i] = row[i / 3 * channels + i % 3 % format.colours] * kScale;
  }
  rendition.apply(rgb.data(), width, 3, 0, y, rgb.data());
  for (int x = 0; x < width; ++x) {
    for (int c = 0; c < format.colours; ++c) {
      row[x * channels + c] = (rgb[3 * x + c] + kScale / 2) / kScale;
    }
  }
}

void make_sdr(Picture& picture, const Geometry& geometry, const Executor& executor) {
  const GainMap* map = picture.metadata.decoded_gain_map.get();
  std::optional<GainMap> moved;
  if (auto samples = follow(map->samples, geometry, executor)) {
    moved = {std::move(*samples), map->formula};
  }
  Pixels& pixels = picture.pixels;
  const SdrRendition rendition(moved ? *moved : *map, pixels.size(), *picture.hdr);
  const auto render = pixels.format().wide() ? render_row<uint16_t> : render_row<uint8_t>;
  const int height = pixels.size().height;
  executor.parallel_for((height + kRowsPerTask - 1) / kRowsPerTask, [&](size_t task) {
    const int top = static_cast<int>(task) * kRowsPerTask;
    for (int y = top; y < std::min(top + kRowsPerTask, height); ++y) render(rendition, pixels, y);
  });
  picture.hdr.reset();
  picture.metadata.icc = rendition.profile(pixels.format().colours == 1, picture.warnings);
}

}  // namespace

void settle(Picture& picture, const Geometry& geometry, const Conversion& conversion,
            const Executor& executor) {
  Metadata& metadata = picture.metadata;
  if (!metadata.decoded_gain_map) return;
  if (picture.hdr && !conversion.keeps_hdr) make_sdr(picture, geometry, executor);
  if (conversion.keeps_gain_map) return;
  metadata.decoded_gain_map.reset();
  metadata.uncarried.emplace_back(kGainMapInWords);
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
