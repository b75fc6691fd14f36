#include <cstring>
#include <mutex>

#include "codec/formats/colour/tone_map.h"
#include "codec/formats/heif/descriptions.h"
#include "codec/formats/heif/mosaic.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/readers.h"
#include "codec/image/resize.h"

namespace tessera::formats {
namespace {

using heif::kHeif;
using heif::Layout;
using heif::TilePart;

// The primary image and all that goes into its pixels.
struct Primary {
  Primary(const heif::Container& container, const ImageLimits& limits) {
    const heif::Item& image = container.item(container.primary);
    layout = heif::lay_out(container, image, limits);
    colour = heif::colour_of(image, layout);
    pixel.grey = layout.format.chroma == 0;
    if (const heif::Item* item = heif::find_alpha(container)) {
      alpha = heif::lay_out(container, *item, limits);
      pixel.alpha = image.refers_to("prem", item->id) ? Alpha::kPremultiplied : Alpha::kStraight;
      // Some writers give only the colour image its crop.
      if (alpha->whole == layout.whole) {
        std::tie(alpha->left, alpha->top, alpha->size) =
            std::tie(layout.left, layout.top, layout.size);
      }
    }
    pixel.samples = alpha ? 4 : 3;
    info = {.size = layout.size, .orientation = layout.orientation, .channels = pixel.channels()};
    info.decoder_bytes = container.memory_bytes + heif::descriptions_memory(container) +
                         colour.icc.size() + heif::mosaic_memory(layout);
    if (alpha) {
      info.decoder_bytes +=
          heif::mosaic_memory(*alpha) + alpha->size.pixels() +
          (alpha->size == layout.size ? 0 : layout.size.pixels() + resize_memory(layout.size, 1));
    }
  }

  Layout layout;
  std::optional<Layout> alpha;
  heif::Colour colour;
  PixelLayout pixel;
  PhotoInfo info;
};

// The container's description of the colour outranks the stream's, where it says anything.
Cicp combine(const std::optional<Cicp>& container, Cicp stream) {
  // Android's video encoders claim BT.601's primaries for photos that every viewer shows as sRGB.
  if (stream.primaries == 5 || stream.primaries == 6) stream.primaries = Cicp::kUnspecified;
  if (!container) return stream;
  const auto either = [](int first, int second) {
    return first == Cicp::kUnspecified ? second : first;
  };
  return {either(container->primaries, stream.primaries),
          either(container->transfer, stream.transfer), either(container->matrix, stream.matrix),
          container->full_range};
}

// Turns tiles into the canvas's pixels. Threads may share one.
class Painter {
 public:
  Painter(const Primary& primary, const Image& alpha, Canvas& canvas)
      : stated_(primary.colour.space), alpha_(alpha), canvas_(canvas) {}

  void paint(const TilePart& part) {
    const Cicp space = combine(stated_, part.tile.space);
    std::call_once(first_tile_, [&] {
      space_ = space;
      if (space.is_hdr()) tone_map_.emplace(space);
    });
    YcbcrRows rows(part.tile.planes, space);
    const int width = part.size.width;
    Buffer<uint8_t> mapped(tone_map_ ? 3 * width : 0);
    Buffer<uint8_t> with_alpha(alpha_.channels() * 4 * width);
    for (int y = 0; y < part.size.height; ++y) {
      const uint8_t* pixels = mapped.data();
      if (tone_map_) {
        tone_map_->apply(rows.deep(part.from_top + y) + 3 * part.from_left, width, 3,
                         mapped.data());
      } else {
        pixels = rows.narrow(part.from_top + y) + 3 * part.from_left;
      }
      if (with_alpha.size() > 0) {
        const uint8_t* alpha = alpha_.row(part.to_top + y) + part.to_left;
        for (int x = 0; x < width; ++x) {
          std::memcpy(&with_alpha[4 * x], pixels + 3 * x, 3);
          with_alpha[4 * x + 3] = alpha[x];
        }
        pixels = with_alpha.data();
      }
      canvas_.put(pixels, width, part.to_left, part.to_top + y);
    }
  }

  Cicp space() const { return space_; }

 private:
  std::optional<Cicp> stated_;
  const Image& alpha_;
  Canvas& canvas_;
  std::once_flag first_tile_;
  Cicp space_;
  std::optional<ToneMap> tone_map_;
};

// What can't be read of it is opaque.
Image read_alpha(const Layout& layout, const ReadOptions& options, const Executor& executor,
                 Photo& photo) {
  Image alpha(layout.size, 1);
  if (options.salvage) std::ranges::fill(alpha.samples(), 255);
  const auto result = decode_mosaic(layout, options.salvage, executor, [&](const TilePart& part) {
    Planes luma = part.tile.planes;
    luma.chroma = 0;
    YcbcrRows rows(luma, Cicp());
    for (int y = 0; y < part.size.height; ++y) {
      const uint8_t* greys = rows.narrow(part.from_top + y) + 3 * part.from_left;
      uint8_t* out = alpha.row(part.to_top + y) + part.to_left;
      for (int x = 0; x < part.size.width; ++x) out[x] = greys[3 * x];
    }
  });
  if (result.damage) accept_damage(kHeif, *result.damage, options, photo);
  if (alpha.size() == photo.info.size) return alpha;
  return resize(alpha, {photo.info.size, {}}, Executor());
}

}  // namespace

PhotoInfo probe_heif(ByteSpan file, const ImageLimits& limits) {
  return Primary(heif::read_container(file), limits).info;
}

// The orientation is the container's alone: EXIF's only repeats it (ISO/IEC 23008-12 annex A).
Photo read_heif(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  const heif::Container container = heif::read_container(file);
  const Primary primary(container, options.limits);
  Photo photo;
  photo.info = primary.info;
  photo.metadata = heif::read_descriptions(container, photo.warnings);
  const Image alpha =
      primary.alpha ? read_alpha(*primary.alpha, options, executor, photo) : Image();

  Canvas canvas(photo.info.size, primary.pixel, options);
  Painter painter(primary, alpha, canvas);
  const auto result = decode_mosaic(primary.layout, options.salvage, executor,
                                    [&](const TilePart& part) { painter.paint(part); });
  if (result.damage) {
    if (!result.has_pixels) throw unreadable_error(kHeif, *result.damage);
    accept_damage(kHeif, *result.damage, options, photo);
  }
  canvas.finish(photo);

  if (painter.space().is_hdr()) {
    photo.warnings.push_back(ToneMap::warning());
  } else if (const ByteSpan icc = primary.colour.icc; !icc.empty()) {
    photo.metadata.icc.assign(icc.begin(), icc.end());
  } else {
    photo.metadata.icc = profile_for(painter.space(), photo.pixels.channels() == 1, photo.warnings);
  }
  if (const int bits = primary.layout.format.bits; bits > 8) {
    photo.warnings.push_back(depth_reduced(bits));
  }
  return photo;
}

}  // namespace tessera::formats
