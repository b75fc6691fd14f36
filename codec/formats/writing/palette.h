#pragma once

#include <array>
#include <optional>
#include <vector>

#include "codec/image/pixels.h"

namespace tessera::formats {

// The colours of an 8-bit picture that has at most 256, as a drawing or a screenshot may.
class Palette {
 public:
  using Colour = std::array<uint8_t, 4>;  // red, green, blue and alpha

  // Absent if there are too many colours, which a photo shows within a few rows.
  static std::optional<Palette> of(ImageView bytes, SampleFormat format);

  // From the most transparent to the opaque, and then from dark to light.
  const std::vector<Colour>& colours() const { return colours_; }

  // For a pixel of the picture that this was made from.
  uint8_t index_of(const uint8_t* pixel) const { return indices_[slot_of(colour_of(pixel))]; }

  static Colour colour_of(const uint8_t* pixel, SampleFormat format) {
    const size_t next = format.colours == 3 ? 1 : 0;
    return {pixel[0], pixel[next], pixel[2 * next],
            format.alpha ? pixel[format.colours] : uint8_t{255}};
  }

 private:
  static constexpr int kSlotBits = 12;

  explicit Palette(SampleFormat format) : format_(format) {}
  Colour colour_of(const uint8_t* pixel) const { return colour_of(pixel, format_); }
  size_t slot_of(Colour colour) const;

  SampleFormat format_;
  std::vector<Colour> colours_;
  std::array<std::optional<uint32_t>, 1 << kSlotBits> slots_{};
  std::array<uint8_t, 1 << kSlotBits> indices_{};
};

}  // namespace tessera::formats
