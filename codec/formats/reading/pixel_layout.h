#pragma once

namespace tessera::formats {

enum class Alpha { kNone, kStraight, kPremultiplied };

// Interleaved samples as a decoder gives them: grey or RGB first, and any alpha last.
struct PixelLayout {
  int samples = 3;
  bool grey = false;
  Alpha alpha = Alpha::kNone;
  int bits = 8;  // of a sample in the file, whatever type the decoder gives it in

  // Of the flattened image, at most: transparent grey needs colour on a coloured background.
  int channels() const { return grey && alpha == Alpha::kNone ? 1 : 3; }
};

}  // namespace tessera::formats
