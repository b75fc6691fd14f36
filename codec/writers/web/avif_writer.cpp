#include <dav1d/dav1d.h>

#include <algorithm>

#include "codec/formats/heif/tile.h"
#include "codec/formats/writing/planes.h"
#include "codec/formats/writing/write_avif.h"
#include "codec/writers/web/web_writer.h"

namespace tessera::writers {
namespace {

// docs/output-formats.md says how these were measured.
// clang-format off
constexpr std::array<Knot, 13> kQuantizers = {{
    {1, 63}, {5, 62}, {10, 57.5}, {20, 46.2}, {30, 39.7}, {40, 35.5}, {50, 32.3}, {60, 29.6},
    {75, 22.5}, {85, 15.7}, {90, 10.5}, {95, 5.5}, {100, 1}}};
constexpr std::array<Knot, 12> kQuantizersForStills = {{
    {1, 63}, {10, 61}, {20, 53}, {30, 47}, {40, 43.5}, {50, 41}, {60, 38.5},
    {75, 32}, {85, 24.5}, {90, 18}, {95, 8.5}, {100, 1}}};
// clang-format on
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
    const double usual = setting_for(*aim.quality, kQuantizers);
    const double quantizer = formats::avif_is_tuned_for_stills()
                                 ? setting_for(*aim.quality, kQuantizersForStills)
                                 : usual;
    settings.quantizer =
        std::clamp(quantizer * kEffortScales[static_cast<int>(aim.effort)], 1.0, 63.0);
    settings.subsampling = aim.subsampling ? *aim.subsampling : subsampling_for(pixels, usual);
  }
  return {formats::write_avif(pixels, labels, settings, executor), settings.subsampling};
}

// libaom pads each of its pictures. Noise takes twice what a photo does, and no header tells them
// apart. Alpha is coded after the colour, in the same memory.
CoderMemory memory(Size size, SampleFormat format, const Aim& aim, size_t) {
  constexpr size_t kTables = size_t{8} << 20;
  const size_t pixels = Size{size.width + 96, size.height + 96}.pixels();
  const size_t longer_search = aim.effort == Effort::kMax ? 20 : 0;
  const size_t per_pixel =
      (format.wide() ? 64 : 40) + (format.alpha ? 8 : 0) + (aim.quality ? 0 : 8) + longer_search;
  return {size.pixels() * format.channels() * 3 / 2 + 1024, kTables + pixels * per_pixel,
          kTables + 3 * pixels * format.pixel_bytes()};
}

CodedPart coded_part(ByteSpan file) {
  constexpr std::array kByChroma = {Subsampling::k444, Subsampling::k420, Subsampling::k422,
                                    Subsampling::k444};
  const formats::heif::Container container = formats::heif::read_container(file);
  CodedPart part;
  for (const auto& [id, item] : container.items) {
    if (item.type != "av01") continue;
    part.bytes += item.data_bytes();
    if (id == container.primary) part.subsampling = kByChroma[av1_format(item, {}).chroma];
  }
  return part;
}

std::string reference() { return std::string("dav1d ") + dav1d_version(); }

}  // namespace

Writer avif_writer() {
  // The limits are those of libavif, which browsers decode with.
  return web_writer({"avif", "image/avif", ".avif"},
                    {.alpha = true, .bits = 10, .hdr_samples = true, .largest_side = 32'768},
                    {.format = formats::Format::kAvif,
                     .encode = encode,
                     .memory = memory,
                     .reference = reference,
                     .coded_part = coded_part,
                     .deep_bits = 10,
                     .most_pixels = size_t{16'384} * 16'384},
                    {"subsampling"});
}

}  // namespace tessera::writers
