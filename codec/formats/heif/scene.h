#pragma once

#include <memory>

#include "codec/formats/heif/descriptions.h"
#include "codec/formats/heif/overlay.h"
#include "codec/image/resize.h"

namespace tessera::formats::heif {

struct Companion;

// An image item with all that goes into its pixels, from the file's index alone.
struct Scene {
  Layout layout;
  Colour colour;
  std::unique_ptr<Companion> alpha;
  bool premultiplied = false;
  bool is_alpha = false;  // of another image

  // In place of tiles: images laid over `fill`, from the lowest up.
  std::vector<Scene> layers;
  DeepPixel fill = {};
  Offset offset;  // within the scene that it is a layer of

  int bits = 8;
  bool grey = false;
  bool transparent = false;  // some pixels may be
};

// An image that says something about each pixel of another: its alpha or its gain map.
struct Companion {
  Scene scene;
  Orientation turn = Orientation::kUpright;  // to lie as the other is stored
  Region region;                             // after that turn, what matches the shown part
  Size size;                                 // of that part
};

// Checks the limits, and bounds the work of all the images together.
Scene compose(const Container& container, const Item& image, const ImageLimits& limits);

// `owner` is the item of `of.derivation` that `image` belongs to. Its alpha is ignored.
Companion compose_companion(const Container& container, const Item& image, const Item& owner,
                            const Layout& of, const ImageLimits& limits);

}  // namespace tessera::formats::heif
