#pragma once

#include <optional>

#include "codec/formats/colour/colour_space.h"
#include "codec/formats/picture/metadata.h"
#include "codec/formats/png/chunks.h"

namespace tessera::formats::png {

// EXIF, XMP and IPTC, from their own chunks or from ImageMagick's "Raw profile type" text.
Metadata read_descriptions(const Chunks& chunks, Warnings& warnings);

// The file's ICC profile, or one made from its cICP, gAMA and cHRM chunks. Empty for sRGB.
Bytes read_profile(const Chunks& chunks, bool grey, Warnings& warnings);

bool states_colour(const Chunks& chunks);

std::optional<Cicp> read_cicp(const Chunks& chunks);

int count_frames(const Chunks& chunks);
bool is_animated(const Chunks& chunks);

// The most memory that the functions above need.
size_t ancillary_memory(const Chunks& chunks);

}  // namespace tessera::formats::png
