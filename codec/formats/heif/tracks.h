#pragma once

#include "codec/formats/heif/container.h"

namespace tessera::formats::heif {

// The first frame of one track of an image sequence, described as a still image is.
struct FirstFrame {
  Item item;          // its id and references are those of tracks
  ByteSpan metadata;  // the body of the track's own "meta" box
};

// One for each track of pictures or of their alpha in `movie`, the body of a "moov" box.
std::vector<FirstFrame> read_first_frames(ByteSpan file, ByteSpan movie);

// Of the first such track, and at least one. Never throws.
int count_frames(ByteSpan movie);

}  // namespace tessera::formats::heif
