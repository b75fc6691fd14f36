#pragma once

#include <cstddef>
#include <cstdint>

#include "codec/base/buffer.h"
#include "codec/base/bytes.h"

namespace tessera {

struct Size {
  int width = 0;
  int height = 0;

  size_t pixels() const { return static_cast<size_t>(width) * static_cast<size_t>(height); }
  bool operator==(const Size&) const = default;
};

// Borrowed 8-bit samples, grey (one channel) or interleaved RGB (three), in rows with no gaps.
// Nothing past the last row may be read: the memory needn't be a Buffer.
struct ImageView {
  const uint8_t* data = nullptr;
  int width = 0;
  int height = 0;
  int channels = 0;

  Size size() const { return {width, height}; }
  size_t row_bytes() const { return static_cast<size_t>(width) * channels; }
  const uint8_t* row(int y) const { return data + row_bytes() * y; }
  ImageView rows(int first, int count) const { return {row(first), width, count, channels}; }
  ByteSpan samples() const { return {data, row_bytes() * height}; }
};

// Owns what an ImageView borrows. A new image is uninitialised.
class Image {
 public:
  Image() = default;
  Image(Size size, int channels)
      : size_(size), channels_(channels), samples_(size.pixels() * channels) {}

  int width() const { return size_.width; }
  int height() const { return size_.height; }
  int channels() const { return channels_; }
  Size size() const { return size_; }
  size_t row_bytes() const { return static_cast<size_t>(size_.width) * channels_; }
  uint8_t* row(int y) { return samples_.data() + row_bytes() * y; }
  const uint8_t* row(int y) const { return samples_.data() + row_bytes() * y; }
  std::span<uint8_t> samples() { return samples_.span(); }
  ByteSpan samples() const { return samples_.span(); }

  operator ImageView() const { return view(); }
  ImageView view() const { return {samples_.data(), size_.width, size_.height, channels_}; }

 private:
  Size size_;
  int channels_ = 0;
  Buffer<uint8_t> samples_;
};

}  // namespace tessera
