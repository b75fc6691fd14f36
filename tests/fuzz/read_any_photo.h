#pragma once

#include "codec/formats/identify.h"
#include "codec/formats/read_photo.h"
#include "tests/fuzz/fuzz_target.h"

namespace tessera::fuzz {

// Reads a file of one of these formats as the service does, and checks that its probe told the
// truth. The file's length picks the options.
template <formats::Format... kFormats>
void read_any_photo(ByteSpan file) {
  const formats::Format format = formats::identify(file);
  if (((format != kFormats) && ...)) throw unsupported_format("Another target's format.");
  const formats::ReadOptions options{.limits = {.max_pixels = 1 << 16},
                                     .background = {10, 20, 30},
                                     .salvage = file.size() % 2 == 1,
                                     .wanted_scale = 0.5 / (1 << file.size() / 2 % 4)};
  const formats::PhotoInfo info = formats::probe_photo(file, options.limits);
  const formats::Photo photo = formats::read_photo(file, options, Executor());
  require(photo.pixels.size() == formats::decoded_size(info, options.wanted_scale),
          "the probe gives the size");
  require(photo.pixels.channels() <= info.channels, "the probe gives the most channels");
  require(photo.info.orientation == info.orientation, "the probe gives the orientation");
  require(options.salvage || !photo.salvaged, "nothing is salvaged unasked");
}

}  // namespace tessera::fuzz
