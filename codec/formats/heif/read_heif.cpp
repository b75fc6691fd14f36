#include <cstring>
#include <limits>
#include <mutex>

#include "codec/formats/heif/descriptions.h"
#include "codec/formats/heif/mosaic.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/readers.h"
#include "codec/image/resize_pixels.h"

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
    pixel.bits = layout.format.bits;
    info = {.size = layout.size, .orientation = layout.orientation};
    state_layout(pixel, info);
    info.hdr_samples = colour.space && colour.space->is_hdr();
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

template <typename Sample>
const Sample* rgb_row(YcbcrRows& rows, const TilePart& part, int y) {
  if constexpr (sizeof(Sample) == 1) {
    return rows.narrow(part.from_top + y) + 3 * part.from_left;
  } else {
    return rows.deep(part.from_top + y) + 3 * part.from_left;
  }
}

// Turns tiles into the canvas's pixels. Threads may share one.
class Painter {
 public:
  Painter(const Primary& primary, const Pixels& alpha, PictureCanvas& canvas)
      : stated_(primary.colour.space), alpha_(alpha), canvas_(canvas) {}

  void paint(const TilePart& part) {
    const Cicp space = combine(stated_, part.tile.space);
    std::call_once(first_tile_, [&] {
      space_ = space;
      if (space.is_hdr()) canvas_.set_hdr(space);
    });
    YcbcrRows rows(part.tile.planes, space);
    canvas_.wants_wide() ? put_rows<uint16_t>(rows, part) : put_rows<uint8_t>(rows, part);
  }

  Cicp space() const { return space_; }

 private:
  template <typename Sample>
  void put_rows(YcbcrRows& rows, const TilePart& part) {
    constexpr int kPerNarrowLevel = std::numeric_limits<Sample>::max() / 255;
    const int width = part.size.width;
    const bool wide_alpha = alpha_.format().wide();
    Buffer<Sample> with_alpha(alpha_.empty() ? 0 : 4 * width);
    for (int y = 0; y < part.size.height; ++y) {
      const Sample* pixels = rgb_row<Sample>(rows, part, y);
      const int to_y = part.to_top + y;
      if (!alpha_.empty()) {
        for (int x = 0, to_x = part.to_left; x < width; ++x, ++to_x) {
          std::memcpy(&with_alpha[4 * x], pixels + 3 * x, 3 * sizeof(Sample));
          with_alpha[4 * x + 3] =
              wide_alpha ? alpha_.wide_row(to_y)[to_x] : alpha_.row(to_y)[to_x] * kPerNarrowLevel;
        }
        pixels = with_alpha.data();
      }
      canvas_.put(pixels, width, part.to_left, to_y);
    }
  }

  std::optional<Cicp> stated_;
  const Pixels& alpha_;
  PictureCanvas& canvas_;
  std::once_flag first_tile_;
  Cicp space_;
};

// What can't be read of it is opaque.
template <typename Sample>
Pixels read_alpha(const Layout& layout, const DecodeSettings& settings, const Executor& executor,
                  Picture& picture) {
  Pixels alpha(layout.size, {1, false, 8 * sizeof(Sample)});
  if (settings.salvage) std::memset(alpha.row(0), 255, alpha.view().samples().size());
  const auto result = decode_mosaic(layout, settings.salvage, executor, [&](const TilePart& part) {
    Planes luma = part.tile.planes;
    luma.chroma = 0;
    YcbcrRows rows(luma, Cicp());
    for (int y = 0; y < part.size.height; ++y) {
      const Sample* greys = rgb_row<Sample>(rows, part, y);
      Sample* out = reinterpret_cast<Sample*>(alpha.row(part.to_top + y)) + part.to_left;
      for (int x = 0; x < part.size.width; ++x) out[x] = greys[3 * x];
    }
  });
  if (result.damage) accept_damage(kHeif, *result.damage, settings, picture);
  if (alpha.size() == picture.info.size) return alpha;
  return resize(alpha, {picture.info.size, {}}, Executor());
}

// Sixteen bits where they will be kept. The second byte fits in the room that an estimate leaves
// for dropping opaque alpha, unless the plane has to be resized.
Pixels read_alpha(const Primary& primary, const DecodeSettings& settings, const Executor& executor,
                  Picture& picture) {
  if (!primary.alpha) return {};
  const SampleFormat kept = converted_format({3, true, primary.pixel.bits}, settings.conversion);
  const bool wide = kept.alpha && kept.wide() && primary.alpha->size == primary.layout.size;
  return wide ? read_alpha<uint16_t>(*primary.alpha, settings, executor, picture)
              : read_alpha<uint8_t>(*primary.alpha, settings, executor, picture);
}

}  // namespace

PhotoInfo probe_heif(ByteSpan file, const ImageLimits& limits) {
  return Primary(heif::read_container(file), limits).info;
}

// The orientation is the container's alone: EXIF's only repeats it (ISO/IEC 23008-12 annex A).
Picture decode_heif(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const heif::Container container = heif::read_container(file);
  const Primary primary(container, settings.limits);
  Picture picture;
  picture.info = primary.info;
  picture.metadata = heif::read_descriptions(container, picture.warnings);
  Pixels alpha = read_alpha(primary, settings, executor, picture);

  PictureCanvas canvas(picture.info.size, primary.pixel, settings);
  Painter painter(primary, alpha, canvas);
  const auto result = decode_mosaic(primary.layout, settings.salvage, executor,
                                    [&](const TilePart& part) { painter.paint(part); });
  if (result.damage) {
    if (!result.has_pixels) throw unreadable_error(kHeif, *result.damage);
    accept_damage(kHeif, *result.damage, settings, picture);
  }
  alpha = Pixels();
  picture.info.hdr_samples = painter.space().is_hdr();
  canvas.finish(picture, [&](bool grey, Warnings& warnings) {
    const ByteSpan icc = primary.colour.icc;
    return icc.empty() ? profile_for(painter.space(), grey, warnings)
                       : Bytes(icc.begin(), icc.end());
  });
  return picture;
}

}  // namespace tessera::formats
