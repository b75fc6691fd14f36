#pragma once

#include <utility>

#include "codec/image/image.h"

namespace tessera {

// Samples are interleaved: grey or RGB, and then any alpha, which is not premultiplied.
struct SampleFormat {
  int colours = 3;
  bool alpha = false;
  // How many bits of a sample count. Over 8, each is a uint16_t on a scale of 65535.
  int bits = 8;

  int channels() const { return colours + (alpha ? 1 : 0); }
  bool wide() const { return bits > 8; }
  int pixel_bytes() const { return channels() * (wide() ? 2 : 1); }
  // What an Image holds: opaque, at 8 bits.
  bool plain() const { return !alpha && !wide(); }
  bool operator==(const SampleFormat&) const = default;
};

// An image in any sample format. New pixels are uninitialised.
class Pixels {
 public:
  Pixels() = default;
  Pixels(Size size, SampleFormat format) : format_(format), bytes_(size, format.pixel_bytes()) {}
  explicit Pixels(Image plain) : format_{plain.channels()}, bytes_(std::move(plain)) {}
  // `bytes` has a channel for each byte of a pixel.
  Pixels(Image bytes, SampleFormat format) : format_(format), bytes_(std::move(bytes)) {}

  Size size() const { return bytes_.size(); }
  SampleFormat format() const { return format_; }
  bool empty() const { return size().pixels() == 0; }

  uint8_t* row(int y) { return bytes_.row(y); }
  const uint8_t* row(int y) const { return bytes_.row(y); }
  uint16_t* wide_row(int y) { return reinterpret_cast<uint16_t*>(row(y)); }
  const uint16_t* wide_row(int y) const { return reinterpret_cast<const uint16_t*>(row(y)); }

  // With a channel for each byte of a pixel, which for a plain format is the image itself.
  ImageView view() const { return bytes_; }
  Image take() { return std::exchange(bytes_, Image()); }

 private:
  SampleFormat format_;
  Image bytes_;
};

}  // namespace tessera
