#pragma once

#include "codec/formats/identify.h"
#include "codec/formats/read_photo.h"
#include "tests/fuzz/fuzz_target.h"

namespace tessera::fuzz {

// Reads a file of one format as the service does, and checks that its probe told the truth.
template <formats::Format kFormat>
void read_any_photo(ByteSpan file) {
  if (formats::identify(file) != kFormat) throw unsupported_format("Another target's format.");
  const formats::ReadOptions options{.limits = {.max_pixels = 1 << 16},
                                     .background = {10, 20, 30},
                                     .salvage = file.size() % 2 == 1};
  const formats::PhotoInfo info = formats::probe_photo(file, options.limits);
  const formats::Photo photo = formats::read_photo(file, options, Executor());
  require(photo.pixels.size() == info.size, "the probe gives the size");
  require(photo.pixels.channels() <= info.channels, "the probe gives the most channels");
  require(photo.info.orientation == info.orientation, "the probe gives the orientation");
  require(options.salvage || !photo.salvaged, "nothing is salvaged unasked");
}

}  // namespace tessera::fuzz
