#include <dav1d/dav1d.h>

#include <algorithm>

#include "codec/formats/writing/planes.h"
#include "codec/formats/writing/write_avif.h"
#include "codec/writers/web/web_writer.h"

namespace tessera::writers {
namespace {

// docs/output-formats.md says how these were measured.
constexpr std::array<Knot, 13> kQuantizers = {{{1, 63},
                                               {5, 62},
                                               {10, 56.7},
                                               {20, 46.5},
                                               {30, 40.2},
                                               {40, 36.2},
                                               {50, 33.3},
                                               {60, 30.5},
                                               {75, 23.5},
                                               {85, 16.7},
                                               {90, 11.3},
                                               {95, 6.5},
                                               {100, 1}}};
// A longer search scores more with the same quantiser.
constexpr std::array kEffortScales = {0.91, 1.0, 1.03};

// Full chroma pays where colour detail is more than the quantiser loses.
Subsampling subsampling_for(const Pixels& pixels, double quantizer) {
  return formats::colour_detail(pixels) > 1 + 0.2 * quantizer ? Subsampling::k444
                                                              : Subsampling::k420;
}

Coded encode(const Pixels& pixels, const formats::Labels& labels, const Aim& aim,
             const Executor& executor) {
  formats::AvifSettings settings = {{}, aim.effort, Subsampling::k444};
  if (aim.quality) {
    const double scale = kEffortScales[static_cast<int>(aim.effort)];
    settings.quantizer = std::clamp(setting_for(*aim.quality, kQuantizers) * scale, 1.0, 63.0);
    settings.subsampling =
        aim.subsampling ? *aim.subsampling : subsampling_for(pixels, *settings.quantizer);
  }
  return {formats::write_avif(pixels, labels, settings, executor), settings.subsampling};
}

// libaom pads each of its pictures, and alpha has an encoder of its own.
CoderMemory memory(Size size, SampleFormat format, const Aim&, size_t) {
  constexpr size_t kTables = size_t{8} << 20;
  const size_t pixels = Size{size.width + 96, size.height + 96}.pixels();
  const size_t per_pixel = format.wide() ? 64 : 40;
  const size_t colour = kTables + pixels * per_pixel;
  return {size.pixels() * format.channels() * 3 / 2 + 1024, format.alpha ? colour * 3 / 2 : colour,
          kTables + 3 * pixels * format.pixel_bytes()};
}

std::string reference() { return std::string("dav1d ") + dav1d_version(); }

}  // namespace

Writer avif_writer() {
  // libavif, which browsers use, refuses a picture of over 16,384 pixels squared.
  return web_writer({"avif", "image/avif", ".avif"},
                    {.alpha = true, .bits = 10, .hdr_samples = true, .largest_side = 16'384},
                    {.encode = encode, .memory = memory, .reference = reference, .deep_bits = 10},
                    {"subsampling"});
}

}  // namespace tessera::writers
