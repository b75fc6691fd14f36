#pragma once

#include "codec/formats/colour/colour_space.h"
#include "codec/formats/heif/layout.h"
#include "codec/formats/picture/metadata.h"

// What a file says about its primary image, and what else it holds.
namespace tessera::formats::heif {

// From the image's "colr" boxes, or else from those of what it is made of.
struct Colour {
  ByteSpan icc;
  std::optional<Cicp> space;
};

Colour colour_of(const Item& image, const Layout& layout);

// Null if the primary image is opaque.
const Item* find_alpha(const Container& container);

// Every alpha image, by the id of the image that it belongs to.
std::map<uint32_t, const Item*> find_alphas(const Container& container);

// The URN that says what an auxiliary image is for. Empty for any other item.
std::string_view auxiliary_type(const Item& item);

// What describes an image, if it is small enough for a probe to read. Otherwise empty.
Bytes small_exif_of(const Container& container, uint32_t image);
std::string small_xmp_of(const Container& container, uint32_t image);

// All but the profile, with a warning for each thing that is left out. Any gain map is among the
// uncarried things until the caller takes it.
Metadata read_descriptions(const Container& container, Warnings& warnings);

size_t descriptions_memory(const Container& container);

}  // namespace tessera::formats::heif
