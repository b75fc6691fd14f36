#pragma once

#include "codec/formats/picture/gain_map.h"

// The binary description of a gain map in ISO 21496-1, which HEIF, AVIF and JPEG share.
namespace tessera::formats::gain_map {

// A formula, and what else a file says about how to use it.
struct Description {
  GainFormula formula;
  bool base_is_hdr = false;       // the stored picture is the formula's result
  bool in_base_primaries = true;  // or else in those of the picture that isn't stored
};

// Whether the numbers can be used: a formula that passes gives finite gains and fits the block.
bool is_sound(const GainFormula& formula);

// For GainFormula::primaries. Absent if the profile names none that can be worked in.
std::optional<Mix> primaries_of(ByteSpan icc);

// Absent if the block is cut short, unsound or of a later version.
std::optional<Description> read_iso(ByteSpan block);

// For a stored picture that is the standard-range one. The formula must be sound.
Bytes write_iso(const GainFormula& formula);

// The block's two version numbers, which alone announce a map in a JPEG's main image.
inline constexpr std::array<uint8_t, 4> kIsoVersions = {};

}  // namespace tessera::formats::gain_map
