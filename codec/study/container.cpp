#include "codec/study/container.h"

#include "codec/container/frame.h"

namespace tessera::study {
namespace {

constexpr container::Version kVersion{kFormatVersion};
static_assert(kMediaType == container::kMediaType);

constexpr int kLongestSide = 65'535;
constexpr size_t kMostPixels = size_t{1} << 28;

const Codec* codec_with_id(uint64_t id) {
  for (const Codec& codec : codecs()) {
    if (codec.id == id) return &codec;
  }
  throw container::newer_version("it uses codec number " + std::to_string(id) +
                                 ", which this one lacks");
}

}  // namespace

void check_fits_container(Size size) {
  check_dimensions(size.width, size.height, {.max_pixels = kMostPixels, .max_side = kLongestSide});
}

Bytes write_container(const Codec& codec, Shape shape, ByteSpan icc, const Coded& coded) {
  check_fits_container(shape.size);
  Bytes file = container::start_frame();
  put_integer(file, codec.id, 1);
  put_integer(file, shape.channels, 1);
  put_integer(file, shape.size.width, 2);
  put_integer(file, shape.size.height, 2);
  for (const ByteSpan section : {ByteSpan(coded.parameters), icc}) {
    put_varint(file, section.size());
    append(file, section);
  }
  file.reserve(file.size() + coded.payload.bytes() + container::kFrameBytes);
  for (const Bytes& piece : coded.payload.pieces) append(file, piece);
  container::finish_frame(file, kVersion);
  return file;
}

void seal_container(Bytes& file) { container::seal_frame(file, kVersion); }

bool is_container(ByteSpan file) { return container::is_framed(file); }

Container open_container(ByteSpan file, const ImageLimits& limits) {
  ByteReader in(container::open_frame(file, kVersion));
  Container container;
  container.codec = codec_with_id(in.integer_within(1, 1, 255, "codec number"));
  Shape& shape = container.shape;
  shape.channels = static_cast<int>(in.integer(1));
  if (shape.channels != 1 && shape.channels != 3) throw damaged_stream("it isn't grey or RGB");
  shape.size.width = in.integer_within(2, 1, kLongestSide, "width");
  shape.size.height = in.integer_within(2, 1, kLongestSide, "height");
  check_dimensions(shape.size.width, shape.size.height, limits);
  check_fits_container(shape.size);
  container.parameters = in.section();
  container.icc = in.section();
  container.payload = in.rest();
  return container;
}

Decoded decode(const Container& container, const Executor& executor) {
  ByteReader parameters(container.parameters);
  ByteReader payload(container.payload);
  Decoded decoded = {Image(container.shape.size, container.shape.channels)};
  decoded.digest = container.codec->decode(parameters, payload, decoded.image, executor);
  parameters.expect_end();
  payload.expect_end();
  return decoded;
}

}  // namespace tessera::study
