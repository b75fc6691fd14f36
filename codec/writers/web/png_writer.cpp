#include <spng.h>

#include "codec/formats/writing/write_png.h"
#include "codec/writers/web/web_writer.h"

namespace tessera::writers {
namespace {

Coded encode(const Pixels& pixels, const formats::Labels& labels, const Aim& aim,
             const Executor& executor) {
  return {formats::write_png(pixels.view(), pixels.format(), labels, aim.effort, executor)};
}

CoderMemory memory(Size size, SampleFormat format, const Aim&, size_t threads) {
  const formats::PngMemory png = formats::png_memory(size, format, threads);
  return {png.file, png.peak, size_t{64} * size.width};
}

std::string reference() { return std::string("libspng ") + spng_version_string(); }

}  // namespace

Writer png_writer() {
  return web_writer({"png", "image/png", ".png"}, {.alpha = true, .bits = 16, .hdr_samples = true},
                    {.format = formats::Format::kPng,
                     .encode = encode,
                     .memory = memory,
                     .reference = reference,
                     .deep_bits = 16,
                     .has_lossy_form = false});
}

}  // namespace tessera::writers
