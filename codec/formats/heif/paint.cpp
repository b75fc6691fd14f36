#include "codec/formats/heif/paint.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <mutex>

#include "codec/formats/colour/tone_map.h"
#include "codec/image/moves.h"
#include "codec/image/orient_pixels.h"
#include "codec/image/row_resizer.h"

namespace tessera::formats::heif {
namespace {

constexpr uint32_t kOpaque = UINT16_MAX;
constexpr int kShortBand = 48;

// The container's description of the colour outranks the stream's, where it says anything.
Cicp combine(const std::optional<Cicp>& container, Cicp stream) {
  constexpr int kMatrixOfPrimaries = 12;
  // Android's video encoders claim BT.601's primaries for photos that every viewer shows as sRGB.
  if ((stream.primaries == 5 || stream.primaries == 6) && stream.matrix != kMatrixOfPrimaries) {
    stream.primaries = Cicp::kUnspecified;
  }
  if (!container) return stream;
  const auto either = [](int first, int second) {
    return first == Cicp::kUnspecified ? second : first;
  };
  return {either(container->primaries, stream.primaries),
          either(container->transfer, stream.transfer), either(container->matrix, stream.matrix),
          container->full_range};
}

// Whether its rows are made one after another, and so can be handed on in short bands.
bool paints_in_order(const Scene& scene) { return scene.layout.tiles.size() <= 1; }

template <typename Sample>
Sample from_deep(uint16_t sample) {
  return sizeof(Sample) == 1 ? narrow_sample(sample) : sample;
}

// Paints one scene. Threads may share it.
class Painter {
 public:
  Painter(const Scene& scene, const RowSink& sink, PaintSettings settings, const Executor& executor)
      : scene_(scene), sink_(sink), settings_(settings), executor_(executor) {}

  MosaicResult run() {
    MosaicResult of_alpha;
    if (scene_.alpha) {
      const SampleFormat format = {1, false, settings_.deep_alpha && scene_.bits > 8 ? 16 : 8};
      alpha_ =
          read_companion(*scene_.alpha, scene_.layout.size, format, settings_, executor_, of_alpha);
    }
    MosaicResult result = scene_.layers.empty() ? paint_tiles() : paint_layers();
    if (!result.damage) result.damage = of_alpha.damage;
    return result;
  }

 private:
  void begin(Cicp space) {
    std::call_once(begun_, [&] { wide_ = sink_.begin(space); });
  }

  void put(const Row& row) const {
    sink_.put(row);
    const int bottom = row.y + 1;
    const bool ends_band = bottom % kShortBand == 0 || bottom == scene_.layout.size.height;
    if (ends_band && sink_.band_done && paints_in_order(scene_)) sink_.band_done(bottom);
  }

  uint16_t alpha_at(int x, int y) const {
    if (alpha_.empty()) return kOpaque;
    return alpha_.format().wide() ? alpha_.wide_row(y)[x] : alpha_.row(y)[x] * 257;
  }

  MosaicResult paint_tiles() {
    const MosaicSettings settings = {settings_.salvage, settings_.most_lanes,
                                     paints_in_order(scene_) ? nullptr : sink_.band_done};
    return decode_mosaic(scene_.layout, settings, executor_, [&](const TilePart& part) {
      Planes planes = part.tile.planes;
      Cicp space = combine(scene_.colour.space, part.tile.space);
      if (scene_.is_alpha) {
        planes.chroma = 0;
        // An HEVC stream that says nothing reads as limited, though its alpha fills the range.
        space.full_range = part.tile.space.full_range || scene_.layout.tiles[0]->type == "hvc1";
      }
      begin(space);
      YcbcrRows rows(planes, space);
      wide_ ? put_tile(rows, &YcbcrRows::deep, part) : put_tile(rows, &YcbcrRows::narrow, part);
    });
  }

  template <typename Sample>
  void put_tile(YcbcrRows& rows, const Sample* (YcbcrRows::*row)(int), const TilePart& part) {
    const int width = part.size.width;
    Buffer<Sample> with_alpha(scene_.transparent ? 4 * width : 0);
    for (int y = 0; y < part.size.height; ++y) {
      const Sample* pixels = (rows.*row)(part.from_top + y) + 3 * part.from_left;
      if (scene_.transparent) {
        for (int x = 0; x < width; ++x) {
          std::memcpy(&with_alpha[4 * x], pixels + 3 * x, 3 * sizeof(Sample));
          with_alpha[4 * x + 3] = from_deep<Sample>(alpha_at(part.to_left + x, part.to_top + y));
        }
        pixels = with_alpha.data();
      }
      put({pixels, wide_, width, part.to_left, part.to_top + y});
    }
  }

  MosaicResult paint_layers() {
    const Size size = scene_.layout.size;
    Buffer<DeepPixel> sheet(size.pixels());
    std::ranges::fill(sheet.span(), scene_.fill);
    MosaicResult result;
    for (const Scene& layer : scene_.layers) {
      const RowSink onto_sheet = {[&](Cicp space) {
                                    begin(combine(scene_.colour.space, space));
                                    return true;
                                  },
                                  [&](const Row& row) { lay(row, layer, sheet); }};
      result.add(paint(layer, onto_sheet, settings_, executor_));
    }
    if (!result.has_pixels) return result;
    wide_ ? put_sheet<uint16_t>(sheet) : put_sheet<uint8_t>(sheet);
    return result;
  }

  // The layer is turned as its own boxes say, and cut to what the scene shows.
  void lay(const Row& row, const Scene& layer, Buffer<DeepPixel>& sheet) const {
    const Moves moves(layer.layout.orientation);
    const Size from = layer.layout.size, to = scene_.layout.size;
    const auto* in = static_cast<const uint16_t*>(row.samples);
    for (int i = 0; i < row.count; ++i, in += layer.transparent ? 4 : 3) {
      int64_t x = moves.mirrors_x ? from.width - 1 - (row.left + i) : row.left + i;
      int64_t y = moves.mirrors_y ? from.height - 1 - row.y : row.y;
      if (moves.swaps) std::swap(x, y);
      x += layer.offset.left - scene_.layout.left;
      y += layer.offset.top - scene_.layout.top;
      if (x < 0 || x >= to.width || y < 0 || y >= to.height) continue;
      DeepPixel pixel = {in[0], in[1], in[2], layer.transparent ? in[3] : uint16_t{kOpaque}};
      for (int c = 0; c < 3 && layer.premultiplied && pixel[3] > 0; ++c) {
        pixel[c] = std::min(pixel[c] * kOpaque / pixel[3], kOpaque);
      }
      lay_over(pixel, sheet[y * to.width + x]);
    }
  }

  template <typename Sample>
  void put_sheet(const Buffer<DeepPixel>& sheet) {
    const Size size = scene_.layout.size;
    const int samples = scene_.transparent ? 4 : 3;
    Buffer<Sample> row(samples * size.width);
    const DeepPixel* in = sheet.data();
    for (int y = 0; y < size.height; ++y) {
      executor_.throw_if_stopped();
      for (int x = 0; x < size.width; ++x) {
        DeepPixel pixel = *in++;
        pixel[3] = pixel[3] * uint32_t{alpha_at(x, y)} / kOpaque;
        for (int c = 0; c < samples; ++c) row[samples * x + c] = from_deep<Sample>(pixel[c]);
      }
      put({row.data(), wide_, size.width, 0, y});
    }
  }

  const Scene& scene_;
  const RowSink& sink_;
  PaintSettings settings_;
  const Executor& executor_;
  Pixels alpha_;
  std::once_flag begun_;
  bool wide_ = false;
};

// As the companion is stored. Absent if its samples are just those wanted.
std::optional<ResizePlan> plan_to_match(const Companion& companion, Size size) {
  const Orientation back = inverse(companion.turn);
  const ResizePlan plan = {oriented_size(size, back), oriented_region(companion.region, back)};
  const bool whole = companion.region.width >= 1 && companion.region.height >= 1;
  return whole && plan.size == companion.scene.layout.size ? std::nullopt : std::optional(plan);
}

}  // namespace

MosaicResult paint(const Scene& scene, const RowSink& sink, PaintSettings settings,
                   const Executor& executor) {
  return Painter(scene, sink, settings, executor).run();
}

int band_rows(const Scene& scene, size_t most_lanes) {
  return paints_in_order(scene) ? kShortBand : band_height(scene.layout, most_lanes);
}

size_t paint_memory(const Scene& scene, size_t most_lanes) {
  const Layout& layout = scene.layout;
  size_t bytes = 0;
  if (scene.layers.empty()) {
    const Lanes lanes = lanes_for(layout, most_lanes);
    bytes = lanes.count * lanes.bytes;
  } else {
    for (const Scene& layer : scene.layers)
      bytes = std::max(bytes, paint_memory(layer, most_lanes));
    bytes += (layout.size.pixels() + layout.size.width) * sizeof(DeepPixel);
  }
  if (!scene.alpha) return bytes;
  const SampleFormat format = {1, false, scene.bits};
  const size_t alpha = layout.size.pixels() * format.pixel_bytes();
  const size_t turned = scene.alpha->turn == Orientation::kUpright ? 0 : alpha;
  return bytes + alpha + turned + companion_memory(*scene.alpha, format, most_lanes);
}

Pixels read_companion(const Companion& companion, Size size, SampleFormat format,
                      PaintSettings settings, const Executor& executor, MosaicResult& result) {
  const Scene& scene = companion.scene;
  const DecodeSettings decoding = {
      .limits = {}, .salvage = settings.salvage, .resize = plan_to_match(companion, size)};
  PictureCanvas canvas(scene.layout.size, {3, format.colours == 1, Alpha::kNone, format.bits},
                       decoding, {band_rows(scene, settings.most_lanes), executor});
  const auto begin = [&](Cicp) { return format.wide(); };
  result = paint(scene, sink_for(canvas, decoding, begin), settings, executor);
  Picture picture;
  canvas.finish(picture);
  if (companion.turn == Orientation::kUpright) return std::move(picture.pixels);
  return orient(picture.pixels, companion.turn, executor);
}

size_t companion_memory(const Companion& companion, SampleFormat format, size_t most_lanes) {
  const Size coded = companion.scene.layout.size;
  const Size band = {coded.width, Bands{band_rows(companion.scene, most_lanes)}.rows_held()};
  const Size larger = {std::max(coded.width, companion.size.width),
                       std::max(coded.height, companion.size.height)};
  return paint_memory(companion.scene, most_lanes) + band.pixels() * format.pixel_bytes() +
         row_resizer_memory(larger, format, 2);
}

RowSink sink_for(PictureCanvas& canvas, const DecodeSettings& settings,
                 std::function<bool(Cicp space)> begin) {
  RowSink sink = {
      std::move(begin), [&canvas](const Row& row) {
        if (row.wide) {
          canvas.put(static_cast<const uint16_t*>(row.samples), row.count, row.left, row.y);
        } else {
          canvas.put(static_cast<const uint8_t*>(row.samples), row.count, row.left, row.y);
        }
      }};
  // Bands make the lanes wait for each other, so they are only for a canvas that gains by them.
  if (settings.resize) sink.band_done = [&canvas](int bottom) { canvas.rows_done(bottom); };
  return sink;
}

}  // namespace tessera::formats::heif
