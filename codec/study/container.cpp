#include "codec/study/container.h"

#include <zlib.h>

#include <array>

namespace tessera::study {
namespace {

constexpr std::array<uint8_t, 4> kSignature = {0x89, 'T', 'S', 'R'};
constexpr size_t kVersionAt = 4;
constexpr size_t kLengthAt = 5;
constexpr int kLengthBytes = 6;
constexpr size_t kPreambleBytes = kLengthAt + kLengthBytes;
constexpr int kChecksumBytes = 4;
constexpr size_t kFrameBytes = kPreambleBytes + kChecksumBytes;

constexpr int kLongestSide = 65'535;
constexpr size_t kMostPixels = size_t{1} << 28;

Bytes preamble(size_t file_bytes) {
  Bytes out(kSignature.begin(), kSignature.end());
  out.push_back(kFormatVersion);
  put_integer(out, file_bytes, kLengthBytes);
  return out;
}

ByteSpan contents(ByteSpan file) { return file.subspan(kPreambleBytes, file.size() - kFrameBytes); }

// Of the file as it would be with a correct preamble, whatever its own says.
uint32_t checksum(ByteSpan file) {
  const Bytes start = preamble(file.size());
  const ByteSpan rest = contents(file);
  return crc32_z(crc32_z(0, start.data(), start.size()), rest.data(), rest.size());
}

bool contents_are_whole(ByteSpan file) {
  return file.size() >= kFrameBytes &&
         checksum(file) == ByteReader(file.last(kChecksumBytes)).integer(kChecksumBytes);
}

bool starts_with_signature(ByteSpan file) {
  const size_t count = std::min(file.size(), kSignature.size());
  return count > 0 && std::equal(kSignature.begin(), kSignature.begin() + count, file.begin());
}

uint64_t stated_length(ByteSpan file) {
  return ByteReader(file.subspan(kLengthAt)).integer(kLengthBytes);
}

Error newer_version(const std::string& what) {
  return {ErrorKind::kUnprocessable, "newer_version",
          "The .tsr stream is from a newer version of Tessera: " + what + ". Upgrade to open it."};
}

Error truncated_stream(const std::string& where) {
  return {ErrorKind::kUnprocessable, "truncated_stream",
          "The .tsr stream is cut off " + where + ". Send the whole file."};
}

// The checksum covers the preamble, so it tells a damaged version or length field from a stream
// that really is newer or cut off.
void check_frame(ByteSpan file) {
  const bool whole = contents_are_whole(file);
  if (!starts_with_signature(file)) throw damaged_stream("its signature is wrong");
  if (file.size() > kVersionAt && file[kVersionAt] != kFormatVersion) {
    const std::string version = std::to_string(file[kVersionAt]);
    if (file[kVersionAt] == 0) throw damaged_stream("there is no format version 0");
    if (!whole) throw newer_version("its format version is " + version + ", and this reads 1");
    throw damaged_stream("it claims a newer format version (" + version +
                         "), but its checksum is that of a version 1 stream");
  }
  if (file.size() < kPreambleBytes) throw truncated_stream("inside its header");
  const uint64_t length = stated_length(file);
  if (whole && length == file.size()) return;
  if (whole) throw damaged_stream("its length field is wrong");
  if (length > file.size()) {
    throw truncated_stream("after " + std::to_string(file.size()) + " of its " +
                           std::to_string(length) + " bytes");
  }
  if (length < file.size() && contents_are_whole(file.first(length))) {
    throw damaged_stream(std::to_string(file.size() - length) + " stray bytes follow its end");
  }
  throw damaged_stream("its CRC-32 checksum doesn't match");
}

const Codec* codec_with_id(uint64_t id) {
  for (const Codec& codec : codecs()) {
    if (codec.id == id) return &codec;
  }
  throw newer_version("it uses codec number " + std::to_string(id) + ", which this one lacks");
}

}  // namespace

void check_fits_container(Size size) {
  check_dimensions(size.width, size.height, {.max_pixels = kMostPixels, .max_side = kLongestSide});
}

Bytes write_container(const Codec& codec, Shape shape, ByteSpan icc, const Coded& coded) {
  check_fits_container(shape.size);
  Bytes file = preamble(0);
  put_integer(file, codec.id, 1);
  put_integer(file, shape.channels, 1);
  put_integer(file, shape.size.width, 2);
  put_integer(file, shape.size.height, 2);
  for (const ByteSpan section : {ByteSpan(coded.parameters), icc}) {
    put_varint(file, section.size());
    append(file, section);
  }
  file.reserve(file.size() + coded.payload.bytes() + kChecksumBytes);
  for (const Bytes& piece : coded.payload.pieces) append(file, piece);
  put_integer(file, 0, kChecksumBytes);
  seal_container(file);
  return file;
}

void seal_container(Bytes& file) {
  if (file.size() < kFrameBytes) return;
  std::ranges::copy(preamble(file.size()), file.begin());
  const uint32_t sum = checksum(file);
  file.erase(file.end() - kChecksumBytes, file.end());
  put_integer(file, sum, kChecksumBytes);
}

bool is_container(ByteSpan file) {
  // One byte can't tell this signature from PNG's.
  if (file.size() > 1 && starts_with_signature(file)) return true;
  return file.size() >= kFrameBytes && stated_length(file) == file.size() &&
         contents_are_whole(file);
}

Container open_container(ByteSpan file, const ImageLimits& limits) {
  check_frame(file);
  ByteReader in(contents(file));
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
