#pragma once

#include "codec/image/limits.h"
#include "codec/study/codec.h"

// The .tsr file. docs/tsr-format.md defines it.
namespace tessera::study {

inline constexpr std::string_view kMediaType = "application/vnd.tessera";
inline constexpr uint8_t kFormatVersion = 1;

// Throws kTooLarge for an image that the format can't hold.
void check_fits_container(Size size);

// `icc` may be empty.
Bytes write_container(const Codec& codec, Shape shape, ByteSpan icc, const Coded& coded);

// Whether this is a .tsr stream, even one that is cut off or has a damaged signature.
bool is_container(ByteSpan file);

// The spans point into the file.
struct Container {
  const Codec* codec = nullptr;
  Shape shape;
  ByteSpan icc;
  ByteSpan parameters;
  ByteSpan payload;
};

// Checks all but the codec's own sections. Throws truncated_stream, damaged_stream or
// newer_version, all kUnprocessable, and kTooLarge over a limit.
Container open_container(ByteSpan file, const ImageLimits& limits);

struct Decoded {
  Image image;
  Digest digest = 0;
};

// Throws damaged_stream.
Decoded decode(const Container& container, const Executor& executor);

// Makes the length field and the checksum true of a stream's bytes.
void seal_container(Bytes& file);

}  // namespace tessera::study
