#include "codec/formats/writing/palette.h"

#include <algorithm>
#include <bit>
#include <tuple>

namespace tessera::formats {

std::optional<Palette> Palette::of(ImageView bytes, SampleFormat format) {
  if (format.wide()) return std::nullopt;
  Palette palette(format);
  const ByteSpan samples = bytes.samples();
  for (size_t at = 0; at < samples.size(); at += format.channels()) {
    const Colour colour = palette.colour_of(&samples[at]);
    std::optional<uint32_t>& slot = palette.slots_[palette.slot_of(colour)];
    if (slot) continue;
    if (palette.colours_.size() == 256) return std::nullopt;
    slot = std::bit_cast<uint32_t>(colour);
    palette.colours_.push_back(colour);
  }
  std::ranges::sort(palette.colours_, {}, [](Colour colour) {
    return std::tuple(colour[3], 3 * colour[0] + 6 * colour[1] + colour[2], colour);
  });
  for (size_t index = 0; index < palette.colours_.size(); ++index) {
    palette.indices_[palette.slot_of(palette.colours_[index])] = index;
  }
  return palette;
}

// The slot that holds the colour, or the free one that would.
size_t Palette::slot_of(Colour colour) const {
  const auto key = std::bit_cast<uint32_t>(colour);
  size_t slot = key * 0x9E3779B1U >> (32 - kSlotBits);
  while (slots_[slot].value_or(key) != key) slot = (slot + 1) % slots_.size();
  return slot;
}

}  // namespace tessera::formats
