#include "codec/formats/heif/scene.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/heif/alignment.h"

namespace tessera::formats::heif {
namespace {

// Images may share their parts, so a small file can describe any amount of work.
constexpr int kDeepestNesting = 4;
constexpr size_t kMostImages = 2048;
constexpr size_t kMostTiles = 150'000;
constexpr double kPixelsPerTileStart = 128 * 128;
constexpr double kSparePixels = 1 << 24;

class Composer {
 public:
  Composer(const Container& container, const ImageLimits& limits)
      : container_(container),
        limits_(limits),
        alphas_(find_alphas(container)),
        pixels_left_(2 * static_cast<double>(limits.max_pixels) + kSparePixels) {}

  struct Context {
    int depth = 0;
    bool takes_alpha = true;
    bool is_alpha = false;
    bool in_layer = false;
    std::optional<Cicp> space = {};  // of the image that this one is a layer of
    bool space_outranks = false;
  };

  Scene scene(const Item& image, const Context& context) {
    Scene made;
    Layout& layout = made.layout = lay_out(container_, image, limits_);
    made.is_alpha = context.is_alpha;
    made.colour = colour_of(image, layout);
    if (context.space && (context.space_outranks || !made.colour.space)) {
      made.colour.space = context.space;
    }
    const auto has_alpha = [&](const Item* item) { return alphas_.contains(item->id); };
    const auto owner = std::ranges::find_if(layout.derivation, has_alpha);
    if (context.takes_alpha && owner != layout.derivation.end()) {
      const Item& alpha = *alphas_.at((*owner)->id);
      made.alpha = std::make_unique<Companion>(
          companion(alpha, **owner, layout, {context.depth + 1, false, true, context.in_layer}));
      made.alpha->size = layout.size;
      made.premultiplied = (*owner)->refers_to("prem", alpha.id);
    } else if (context.takes_alpha && std::ranges::any_of(layout.tiles, has_alpha)) {
      layout.layers.swap(layout.tiles);  // each tile has an alpha of its own
    }
    charge(layout, context);
    made.bits = layout.format.bits;
    made.grey = layout.format.chroma == 0 || made.is_alpha;
    if (!layout.layers.empty()) add_layers(made, context);
    made.transparent = context.takes_alpha && (made.transparent || made.alpha);
    return made;
  }

  Companion companion(const Item& image, const Item& owner, const Layout& of,
                      const Context& context) {
    Companion made;
    made.scene = scene(image, context);
    align(made, &owner == of.derivation.front() ? of : lay_out(container_, owner, limits_), of);
    return made;
  }

 private:
  void charge(const Layout& layout, const Context& context) {
    tiles_ += layout.tiles.size() + layout.layers.size();
    if (context.in_layer) {
      const double tile = static_cast<double>(layout.format.size.pixels()) + kPixelsPerTileStart;
      pixels_left_ -= layout.tiles.empty() ? static_cast<double>(layout.size.pixels())
                                           : tile * static_cast<double>(layout.tiles.size());
    }
    if (context.depth > kDeepestNesting) throw malformed("its images nest too deeply");
    if (++images_ > kMostImages || tiles_ > kMostTiles || pixels_left_ < 0) {
      throw malformed("its layers are too many or too large");
    }
  }

  void add_layers(Scene& made, Context context) {
    const Layout& layout = made.layout;
    const Item& base = *layout.derivation.back();
    const bool is_grid = base.type == "grid";
    context = {
        context.depth + 1, context.takes_alpha, context.is_alpha, true, made.colour.space, is_grid};
    for (const Item* layer : layout.layers) made.layers.push_back(scene(*layer, context));
    is_grid ? place_in_grid(made)
            : place_in_overlay(read_overlay(base, layout.layers.size(), limits_), made);
    made.grey = made.is_alpha || (is_grid && std::ranges::all_of(made.layers, &Scene::grey));
    for (const Scene& layer : made.layers) made.bits = std::max(made.bits, layer.bits);
    const Colour& lowest = made.layers.front().colour;
    if (made.colour.icc.empty() && !made.colour.space) made.colour = lowest;
    if (made.colour.icc.empty() && is_grid) made.colour.icc = lowest.icc;
  }

  static void place_in_overlay(const Overlay& overlay, Scene& made) {
    for (size_t i = 0; i < made.layers.size(); ++i) made.layers[i].offset = overlay.offsets[i];
    made.fill = overlay.fill;
    made.transparent = overlay.fill[3] != UINT16_MAX;
  }

  static void place_in_grid(Scene& made) {
    const auto shown = [](const Scene& layer) {
      return oriented_size(layer.layout.size, layer.layout.orientation);
    };
    const Size tile = shown(made.layers.front());
    const int64_t columns = made.layout.columns, rows = std::ssize(made.layers) / columns;
    for (int64_t i = 0; i < rows * columns; ++i) {
      Scene& layer = made.layers[i];
      if (shown(layer) != tile || tile.width * columns < made.layout.whole.width ||
          tile.height * rows < made.layout.whole.height) {
        throw malformed("its tiles don't make up the picture");
      }
      layer.offset = {i % columns * tile.width, i / columns * tile.height};
      made.transparent |= layer.transparent;
    }
  }

  const Container& container_;
  ImageLimits limits_;
  std::map<uint32_t, const Item*> alphas_;
  double pixels_left_;
  size_t images_ = 0;
  size_t tiles_ = 0;
};

}  // namespace

Scene compose(const Container& container, const Item& image, const ImageLimits& limits) {
  return Composer(container, limits).scene(image, {});
}

Companion compose_companion(const Container& container, const Item& image, const Item& owner,
                            const Layout& of, const ImageLimits& limits) {
  return Composer(container, limits).companion(image, owner, of, {.takes_alpha = false});
}

}  // namespace tessera::formats::heif
