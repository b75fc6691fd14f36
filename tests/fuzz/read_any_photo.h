#pragma once

#include "codec/formats/decoder.h"
#include "codec/formats/identify.h"
#include "tests/fuzz/fuzz_target.h"

namespace tessera::fuzz {

// Reads a file of one of these formats as the service does, and checks that its probe told the
// truth. The file's length picks the options.
template <formats::Format... kFormats>
void read_any_photo(ByteSpan file) {
  const formats::Format format = formats::identify(file);
  if (((format != kFormats) && ...)) throw unsupported_format("Another target's format.");
  formats::DecodeSettings settings{.limits = {.max_pixels = 1 << 16},
                                   .conversion = file.size() / 8 % 2 == 0
                                                     ? formats::Conversion::to_plain({10, 20, 30})
                                                     : formats::Conversion(),
                                   .salvage = file.size() % 2 == 1};
  const formats::PhotoInfo info = formats::local_decoder().probe(file, settings.limits);
  if (const size_t halvings = file.size() / 2 % 4; halvings > 0) {
    settings.resize = plan_resize(
        info.size, {1 + (info.size.width >> halvings), 1 + (info.size.height >> (halvings + 1))},
        Fit::kCover);
  }
  formats::local_decoder().read_metadata(file, settings.limits);
  const formats::DecodeEstimate estimate = formats::estimate_decode(info, settings);
  const formats::Picture picture = formats::local_decoder().decode(file, settings, Executor());
  require(picture.pixels.size() == estimate.size, "the probe gives the size");
  require(picture.pixels.format().pixel_bytes() <= estimate.format.pixel_bytes(),
          "the probe gives the largest sample format");
  require(picture.info.orientation == info.orientation, "the probe gives the orientation");
  require(settings.salvage || !picture.salvaged, "nothing is salvaged unasked");
}

}  // namespace tessera::fuzz
