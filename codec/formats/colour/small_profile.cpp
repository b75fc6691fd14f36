// The profile is measured, as a display is, so it doesn't matter what makes it large.

#include "codec/formats/colour/small_profile.h"

#include <cmath>

#include "codec/formats/colour/make_profile.h"
#include "codec/formats/colour/transform.h"

namespace tessera::formats {
namespace {

using Rgb = std::array<uint16_t, 3>;

constexpr int kCurvePoints = 511;  // each 8-bit level, and one between

std::vector<Light> light_of(const ColourTransform& transform, const std::vector<Rgb>& colours) {
  std::vector<Light> light(colours.size());
  transform.to_light(colours.data(), static_cast<int>(colours.size()), light.data());
  return light;
}

// The XYZ of one channel, or of all three, from nothing to full.
std::vector<Light> ramp(const ColourTransform& to_xyz, std::optional<int> channel) {
  std::vector<Rgb> colours(kCurvePoints);
  for (int i = 0; i < kCurvePoints; ++i) {
    for (int c = 0; c < 3; ++c) {
      if (channel.value_or(c) == c) colours[i][c] = (i * 65535 + 255) / (kCurvePoints - 1);
    }
  }
  return light_of(to_xyz, colours);
}

// Each point as a share of the last.
std::vector<uint16_t> shares_of(const std::vector<Light>& ramp) {
  const auto sum = [](const Light& xyz) { return xyz[0] + xyz[1] + xyz[2]; };
  std::vector<uint16_t> shares;
  for (const Light& xyz : ramp) {
    const float share = sum(xyz) / sum(ramp.back());
    shares.push_back(share > 0 ? std::lrint(std::min(share, 1.0F) * 65535) : 0);
  }
  return shares;
}

Bytes measured_profile(const ColourTransform& to_xyz) {
  constexpr const char* kName = "Made from a larger profile";
  std::vector<std::vector<uint16_t>> tables;
  std::optional<Mix> colorants;
  if (to_xyz.from_grey()) {
    tables = {shares_of(ramp(to_xyz, {}))};
  } else {
    const std::array ramps = {ramp(to_xyz, 0), ramp(to_xyz, 1), ramp(to_xyz, 2)};
    colorants = Mix::from_columns(ramps[0].back(), ramps[1].back(), ramps[2].back());
    tables = {shares_of(ramps[0]), shares_of(ramps[1]), shares_of(ramps[2])};
    const auto alike = [&](const std::vector<uint16_t>& table) {
      return std::ranges::equal(table, tables[0],
                                [](int a, int b) { return std::abs(a - b) <= 2; });
    };
    if (std::ranges::all_of(tables, alike)) tables.resize(1);
  }
  std::vector<LcmsCurve> curves;
  curves.reserve(tables.size());
  for (const std::vector<uint16_t>& table : tables) {
    curves.emplace_back(cmsBuildTabulatedToneCurve16(nullptr, table.size(), table.data()));
  }
  return make_profile(kName, colorants, curves);
}

// Judged in the primaries of `small`, where none of its colours is clipped.
bool shows_the_same(ByteSpan small, ByteSpan large) {
  constexpr std::array<uint16_t, 12> kLevels = {0, 3, 9, 21, 43, 70, 101, 133, 166, 199, 230, 255};
  constexpr int kMostDifference = 2 * 257;
  const auto ours = ColourTransform::from(small, {});
  const auto theirs = ours ? ColourTransform::from(large, ours->target()) : std::nullopt;
  if (!ours || !theirs) return false;
  std::vector<Rgb> colours;
  for (const uint16_t red : kLevels) {
    for (const uint16_t green : kLevels) {
      for (const uint16_t blue : kLevels) colours.push_back({red, green, blue});
    }
  }
  for (Rgb& colour : colours) {
    for (uint16_t& level : colour) level *= 257;
  }
  const auto close = [&curve = SrgbCurve::get()](float a, float b) {
    return std::isfinite(a - b) && std::abs(curve.sample(a) - curve.sample(b)) <= kMostDifference;
  };
  return std::ranges::equal(
      light_of(*ours, colours), light_of(*theirs, colours),
      [&](const Light& a, const Light& b) { return std::ranges::equal(a, b, close); });
}

}  // namespace

std::optional<Bytes> small_equivalent(ByteSpan icc) {
  Bytes small;
  if (const auto to_xyz = ColourTransform::from(icc, Mix())) small = measured_profile(*to_xyz);
  if (small.empty() || !shows_the_same(small, icc)) return {};
  return small;
}

}  // namespace tessera::formats
