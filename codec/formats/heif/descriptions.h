#pragma once

#include "codec/formats/colour/colour_space.h"
#include "codec/formats/heif/layout.h"
#include "codec/formats/picture/metadata.h"

// What a file says about its primary image, and what else it holds.
namespace tessera::formats::heif {

// From the image's "colr" boxes, or else its tiles'.
struct Colour {
  ByteSpan icc;
  std::optional<Cicp> space;
};

Colour colour_of(const Item& image, const Layout& layout);

// Null if the primary image is opaque.
const Item* find_alpha(const Container& container);

// All but the profile, with a warning for each thing that is left out.
Metadata read_descriptions(const Container& container, Warnings& warnings);

size_t descriptions_memory(const Container& container);

}  // namespace tessera::formats::heif
