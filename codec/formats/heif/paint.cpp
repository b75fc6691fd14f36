#include "codec/formats/heif/paint.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <mutex>

#include "codec/formats/colour/tone_map.h"
#include "codec/image/moves.h"
#include "codec/image/orient_pixels.h"
#include "codec/image/resize_pixels.h"

namespace tessera::formats::heif {
namespace {

constexpr uint32_t kOpaque = UINT16_MAX;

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

void add_result(const MosaicResult& more, MosaicResult& total) {
  total.has_pixels |= more.has_pixels;
  if (!total.damage) total.damage = more.damage;
}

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
      alpha_ = read_companion(*scene_.alpha, format, settings_.salvage, executor_, of_alpha);
    }
    MosaicResult result = scene_.layers.empty() ? paint_tiles() : paint_layers();
    if (!result.damage) result.damage = of_alpha.damage;
    return result;
  }

 private:
  void begin(Cicp space) {
    std::call_once(begun_, [&] { wide_ = sink_.begin(space); });
  }

  uint16_t alpha_at(int x, int y) const {
    if (alpha_.empty()) return kOpaque;
    return alpha_.format().wide() ? alpha_.wide_row(y)[x] : alpha_.row(y)[x] * 257;
  }

  MosaicResult paint_tiles() {
    return decode_mosaic(scene_.layout, settings_.salvage, executor_, [&](const TilePart& part) {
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
      sink_.put({pixels, width, part.to_left, part.to_top + y});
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
      add_result(paint(layer, onto_sheet, settings_, executor_), result);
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
      sink_.put({row.data(), size.width, 0, y});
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

template <typename Sample>
void copy_row(const Row& row, Pixels& pixels) {
  const int colours = pixels.format().colours;
  const auto* in = static_cast<const Sample*>(row.samples);
  Sample* out = reinterpret_cast<Sample*>(pixels.row(row.y)) + colours * row.left;
  if (colours == 3) {
    std::copy_n(in, 3 * row.count, out);
  } else {
    for (int x = 0; x < row.count; ++x) out[x] = in[3 * x];
  }
}

bool needs_resizing(const Companion& companion) {
  return companion.size != oriented_size(companion.scene.layout.size, companion.turn) ||
         companion.region.width < 1 || companion.region.height < 1;
}

}  // namespace

MosaicResult paint(const Scene& scene, const RowSink& sink, PaintSettings settings,
                   const Executor& executor) {
  return Painter(scene, sink, settings, executor).run();
}

size_t paint_memory(const Scene& scene) {
  const Layout& layout = scene.layout;
  size_t of_layers = 0;
  for (const Scene& layer : scene.layers) of_layers = std::max(of_layers, paint_memory(layer));
  const size_t sheet = (layout.size.pixels() + layout.size.width) * sizeof(DeepPixel);
  return (scene.layers.empty() ? mosaic_memory(layout) : sheet + of_layers) +
         (scene.alpha ? companion_memory(*scene.alpha, {1, false, scene.bits}) : 0);
}

Pixels read_companion(const Companion& companion, SampleFormat format, bool salvage,
                      const Executor& executor, MosaicResult& result) {
  Pixels pixels(companion.scene.layout.size, format);
  if (salvage) std::memset(pixels.row(0), 255, pixels.view().samples().size());
  const RowSink sink = {[&](Cicp) { return format.wide(); },
                        [&](const Row& row) {
                          format.wide() ? copy_row<uint16_t>(row, pixels)
                                        : copy_row<uint8_t>(row, pixels);
                        }};
  result = paint(companion.scene, sink, {.salvage = salvage}, executor);
  if (companion.turn != Orientation::kUpright) pixels = orient(pixels, companion.turn, executor);
  if (!needs_resizing(companion)) return pixels;
  return resize(pixels, {companion.size, companion.region}, Executor());
}

size_t companion_memory(const Companion& companion, SampleFormat format) {
  const Size coded = companion.scene.layout.size;
  const size_t turned = companion.turn == Orientation::kUpright ? 0 : coded.pixels();
  const size_t resized = needs_resizing(companion) ? companion.size.pixels() : 0;
  const int side =
      std::max({coded.width, coded.height, companion.size.width, companion.size.height});
  return paint_memory(companion.scene) +
         (coded.pixels() + turned + resized) * format.pixel_bytes() +
         (resized > 0 ? resize_memory({side, side}, 1) : 0);
}

}  // namespace tessera::formats::heif
