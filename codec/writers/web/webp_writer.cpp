#include <webp/decode.h>

#include <algorithm>

#include "codec/formats/parsing/integers.h"
#include "codec/formats/writing/planes.h"
#include "codec/formats/writing/write_webp.h"
#include "codec/writers/web/web_writer.h"

namespace tessera::writers {
namespace {

// docs/output-formats.md says how this was measured.
// clang-format off
constexpr std::array<Knot, 12> kQualities = {{
    {1, 0}, {10, 1.2}, {20, 12}, {30, 27.5}, {40, 42}, {50, 54}, {66, 75}, {75, 81}, {85, 87.5},
    {90, 92}, {95, 97.5}, {100, 100}}};
// clang-format on

// It takes half as long again, and pays most where colour detail is more than the quantiser loses.
bool wants_sharp_yuv(const Pixels& pixels, double quality, Effort effort) {
  if (effort != Effort::kBalanced) return effort == Effort::kMax;
  return formats::colour_detail(pixels) > std::min(8.0, 3 + 0.2 * (100 - quality));
}

Coded encode(const Pixels& pixels, const formats::Labels& labels, const Aim& aim,
             const Executor& executor) {
  formats::WebpSettings settings = {
      .quality = {}, .effort = aim.effort, .spare_bits = aim.spare_bits};
  if (aim.quality) {
    settings.quality = setting_for(*aim.quality, kQualities);
    settings.sharp_yuv = wants_sharp_yuv(pixels, *settings.quality, aim.effort);
  }
  return {formats::write_webp(pixels, labels, settings, executor),
          aim.quality ? Subsampling::k420 : Subsampling::k444};
}

// libwebp holds every coefficient as tokens until the end. Noise has ten times as many as a photo,
// and no header tells them apart. Alpha is a lossless picture of its own.
CoderMemory memory(Size size, SampleFormat format, const Aim& aim, size_t) {
  constexpr size_t kLosslessTables = size_t{16} << 20;
  const size_t pixels = Size{size.width + 15, size.height + 15}.pixels();
  if (!aim.quality) return {pixels * 9 / 2, kLosslessTables + pixels * 42, pixels * 10};
  const size_t colour = pixels * (*aim.quality <= kDefaultQuality ? 30 : 41);
  if (!format.alpha) return {pixels * 3 / 2, colour, pixels * 3};
  return {pixels * 3, kLosslessTables + colour + pixels * 20, pixels * 10};
}

// Any alpha is in a chunk before the colour's.
CodedPart coded_part(ByteSpan file) {
  using namespace formats::metadata;
  size_t alpha = 0;
  for (size_t at = 12; holds(file, at, 8);) {
    const std::string_view name = as_text(file.subspan(at, 4));
    const size_t chunk = 8 + (read_integer(file, at + 4, 4, Endian::kLittle) + 1) / 2 * 2;
    if (name == "VP8 ") return {alpha + chunk, Subsampling::k420};
    if (name == "VP8L") return {chunk, Subsampling::k444};
    if (name == "ALPH") alpha = chunk;
    at += chunk;
  }
  return {};
}

std::string reference() {
  const int version = WebPGetDecoderVersion();
  return "libwebp " + std::to_string(version >> 16) + "." + std::to_string(version >> 8 & 0xFF) +
         "." + std::to_string(version & 0xFF);
}

}  // namespace

Writer webp_writer() {
  return web_writer({"webp", "image/webp", ".webp"}, {.alpha = true, .largest_side = 16'383},
                    {.format = formats::Format::kWebp,
                     .encode = encode,
                     .memory = memory,
                     .reference = reference,
                     .coded_part = coded_part,
                     .has_grey = false,
                     .keeps_alpha_exact = true,
                     .favours_palettes = true,
                     .most_spare_bits = 3});
}

}  // namespace tessera::writers
