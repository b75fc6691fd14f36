#include "codec/formats/gain_map/iso.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/colour/transform.h"
#include "codec/formats/parsing/integers.h"

namespace tessera::formats::gain_map {
namespace {

using metadata::append_integer;
using metadata::read_integer;

constexpr uint8_t kThreeChannels = 0x80;
constexpr uint8_t kBasePrimaries = 0x40;
// Drafts of the standard used these for a reversed direction and a shared denominator.
constexpr uint8_t kDraftFlags = 0x0C;

constexpr size_t kFractionBytes = 8;
constexpr int kDenominator = 1'000'000;
constexpr double kLargest = 64;
constexpr double kLeastHeadroom = 0.001;  // in stops: a map for less changes nothing

}  // namespace

// Written so that a NaN fails.
bool is_sound(const GainFormula& formula) {
  const auto modest = [](double value) { return std::abs(value) <= kLargest; };
  const auto sound = [&](const GainFormula::Channel& channel) {
    return modest(channel.least) && modest(channel.most) && channel.least <= channel.most &&
           channel.gamma >= 1 / kLargest && modest(channel.gamma) && modest(channel.sdr_offset) &&
           modest(channel.hdr_offset);
  };
  return std::ranges::all_of(formula.channels, sound) && formula.sdr_headroom >= 0 &&
         formula.hdr_headroom - formula.sdr_headroom >= kLeastHeadroom &&
         modest(formula.hdr_headroom);
}

std::optional<Mix> primaries_of(ByteSpan icc) {
  const auto transform = ColourTransform::from(icc, std::nullopt);
  if (!transform) return {};
  for (const Mix& mix : {transform->target(), transform->target().inverse()}) {
    const auto modest = [](float value) { return std::abs(value) <= 16; };
    for (const Light& row : mix.rows) {
      if (!std::ranges::all_of(row, modest)) return {};
    }
  }
  return transform->target();
}

std::optional<Description> read_iso(ByteSpan block) {
  const uint64_t flags = read_integer(block, kIsoVersions.size(), 1);
  if (read_integer(block, 0, 2) != 0 || (flags & kDraftFlags) != 0) return {};
  size_t at = kIsoVersions.size() + 1;
  // A denominator that is zero or isn't there gives an unsound number.
  const auto fraction = [&](bool is_signed) {
    const uint64_t bits = read_integer(block, at, 4), denominator = read_integer(block, at + 4, 4);
    at += kFractionBytes;
    const int64_t numerator = is_signed ? static_cast<int32_t>(bits) : static_cast<int64_t>(bits);
    return denominator == 0 ? HUGE_VAL
                            : static_cast<double>(numerator) / static_cast<double>(denominator);
  };
  const double base_headroom = fraction(false), other_headroom = fraction(false);
  Description found = {{.sdr_headroom = std::min(base_headroom, other_headroom),
                        .hdr_headroom = std::max(base_headroom, other_headroom)},
                       base_headroom > other_headroom,
                       (flags & kBasePrimaries) != 0};
  auto& channels = found.formula.channels;
  for (size_t c = 0; c < channels.size(); ++c) {
    if (c > 0 && (flags & kThreeChannels) == 0) {
      channels[c] = channels[0];
      continue;
    }
    channels[c] = {fraction(true), fraction(true), fraction(false), fraction(true), fraction(true)};
    // The base's offset comes first. The gains lead up to HDR whichever picture is stored.
    if (found.base_is_hdr) std::swap(channels[c].sdr_offset, channels[c].hdr_offset);
  }
  return is_sound(found.formula) ? std::optional(found) : std::nullopt;
}

Bytes write_iso(const GainFormula& formula) {
  Bytes block(kIsoVersions.begin(), kIsoVersions.end());
  const bool uniform = formula.is_uniform();
  block.push_back((uniform ? 0 : kThreeChannels) | (formula.primaries ? 0 : kBasePrimaries));
  const auto add_fractions = [&](std::initializer_list<double> values) {
    for (const double value : values) {
      append_integer(block, 4, std::lround(value * kDenominator));
      append_integer(block, 4, kDenominator);
    }
  };
  add_fractions({formula.sdr_headroom, formula.hdr_headroom});
  for (const auto& channel : std::span(formula.channels).first(uniform ? 1 : 3)) {
    add_fractions(
        {channel.least, channel.most, channel.gamma, channel.sdr_offset, channel.hdr_offset});
  }
  return block;
}

}  // namespace tessera::formats::gain_map
