#include "codec/formats/gain_map/sdr_rendition.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "codec/formats/colour/light.h"
#include "codec/formats/colour/make_profile.h"

namespace tessera::formats::gain_map {
namespace {

constexpr int kRowsPerTask = 32;
constexpr int kStepsPerSample = 16;

// Ultra HDR's usual offset. It gives black a gain, and keeps noise near black from counting.
constexpr float kOffset = 1.0F / 64;

// The two samples of the map round the centre of a pixel, along one axis.
struct Between {
  Between(int pixel, int pixels, int samples) {
    const double at = std::clamp((pixel + 0.5) * samples / pixels - 0.5, 0.0, samples - 1.0);
    first = static_cast<int>(at);
    second = std::min(first + 1, samples - 1);
    share = static_cast<float>(at - first);
  }

  float blend(float a, float b) const { return a + (b - a) * share; }

  int first;
  int second;
  float share;
};

// One channel of one pixel, in linear light.
struct Solved {
  float hdr = 0;
  float sdr = 0;      // clipped to black and white
  float rebuilt = 0;  // what the map makes of that

  float gain() const { return (hdr + kOffset) / (sdr + kOffset); }
  bool is_lost() const { return std::abs(rebuilt - hdr) > 0.2F * (hdr + kOffset); }
};

// Solves the formula for the standard-range picture. Threads may share it.
class Solver {
 public:
  Solver(const Pixels& pixels, Cicp space, const GainMap& map)
      : pixels_(pixels), map_(map), light_(space) {
    const Mix own = colorants_of(space.chromaticities().value_or(kSrgbChromaticities));
    primaries_ = map.formula.primaries.value_or(own);
    to_primaries_ = primaries_.inverse().after(own);
    constexpr int kSteps = 255 * kStepsPerSample;
    for (int c = 0; c < 3; ++c) {
      const GainFormula::Channel& channel = map.formula.channels[c];
      for (int step = 0; step <= kSteps; ++step) {
        const double share = std::pow(static_cast<double>(step) / kSteps, 1 / channel.gamma);
        const double stops = std::lerp(channel.least, channel.most, share);
        gains_[c].push_back(static_cast<float>(std::exp2(stops)));
      }
    }
  }

  const Mix& primaries() const { return primaries_; }

  // One for each colour of each pixel.
  std::vector<Solved> row(int y) const {
    const Image& map = map_.samples;
    const Size size = pixels_.size();
    const int colours = pixels_.format().colours;
    const Between down(y, size.height, map.height());
    const uint8_t *above = map.row(down.first), *below = map.row(down.second);
    std::vector<Solved> solved;
    solved.reserve(static_cast<size_t>(colours) * size.width);
    for (int x = 0; x < size.width; ++x) {
      const Between across(x, size.width, map.width());
      const Light hdr = to_primaries_(light_(signal_at(x, y).data()));
      for (int c = 0; c < colours; ++c) {
        const int first = across.first * map.channels() + c % map.channels();
        const int second = across.second * map.channels() + c % map.channels();
        const float sample = down.blend(across.blend(above[first], above[second]),
                                        across.blend(below[first], below[second]));
        solved.push_back(solve(hdr[c], gains_[c][std::lrint(sample * kStepsPerSample)],
                               map_.formula.channels[c]));
      }
    }
    return solved;
  }

 private:
  static Solved solve(float hdr, float gain, const GainFormula::Channel& channel) {
    const auto sdr_offset = static_cast<float>(channel.sdr_offset);
    const auto hdr_offset = static_cast<float>(channel.hdr_offset);
    const float sdr = std::clamp((hdr + hdr_offset) / gain - sdr_offset, 0.0F, 1.0F);
    return {std::max(hdr, 0.0F), sdr, std::max((sdr + sdr_offset) * gain - hdr_offset, 0.0F)};
  }

  std::array<uint16_t, 3> signal_at(int x, int y) const {
    const SampleFormat format = pixels_.format();
    std::array<uint16_t, 3> rgb{};
    for (int c = 0; c < 3; ++c) {
      const int at = x * format.channels() + c % format.colours;
      rgb[c] = format.wide() ? pixels_.wide_row(y)[at] : pixels_.row(y)[at] * 257;
    }
    return rgb;
  }

  const Pixels& pixels_;
  const GainMap& map_;
  HdrLight light_;
  Mix primaries_;
  Mix to_primaries_;
  std::array<std::vector<float>, 3> gains_;  // by the map's sample, in fine steps
};

// The formula of a map that holds the true gains. Absent if the upload's own will do, as it does
// whenever it was made from a standard-range picture. Some of the rows are enough to tell.
std::optional<GainFormula::Channel> formula_to_restore(const Solver& solver, int height,
                                                       const Executor& executor) {
  constexpr int kRowsLookedAt = 256;
  constexpr size_t kSamplesPerLoss = 200;
  size_t samples = 0, lost = 0;
  float least = 1, most = 2;
  for (int y = 0; y < height; y += 1 + height / kRowsLookedAt) {
    executor.throw_if_stopped();
    for (const Solved& solved : solver.row(y)) {
      ++samples;
      lost += solved.is_lost() ? 1 : 0;
      least = std::min(least, solved.gain());
      most = std::max(most, solved.gain());
    }
  }
  if (lost * kSamplesPerLoss <= samples) return {};
  return GainFormula::Channel{std::log2(least), std::log2(most), 1, kOffset, kOffset};
}

void store_pixels(std::span<const Solved> row, int y, Pixels& pixels) {
  const SampleFormat format = pixels.format();
  const SrgbCurve& curve = SrgbCurve::get();
  for (size_t i = 0; i < row.size(); ++i) {
    const size_t at = i / format.colours * format.channels() + i % format.colours;
    const uint16_t sample = curve.sample(row[i].sdr);
    if (format.wide()) {
      pixels.wide_row(y)[at] = sample;
    } else {
      pixels.row(y)[at] = (sample + 128) / 257;
    }
  }
}

void store_gains(std::span<const Solved> row, const GainFormula::Channel& formula, uint8_t* out) {
  for (const Solved& solved : row) {
    const double share =
        (std::log2(solved.gain()) - formula.least) / (formula.most - formula.least);
    *out++ = std::lrint(255 * std::clamp(share, 0.0, 1.0));
  }
}

}  // namespace

void make_sdr(Picture& picture, bool keeps_map, const Executor& executor) {
  Pixels& pixels = picture.pixels;
  const GainMap& map = *picture.metadata.decoded_gain_map;
  const int height = pixels.size().height, colours = pixels.format().colours;
  const Solver solver(pixels, picture.hdr.value_or(Cicp()), map);
  const auto restoring = keeps_map ? formula_to_restore(solver, height, executor) : std::nullopt;
  GainMap remade = {Image(restoring ? pixels.size() : Size(), colours), map.formula};
  executor.parallel_for((height + kRowsPerTask - 1) / kRowsPerTask, [&](size_t task) {
    const int top = static_cast<int>(task) * kRowsPerTask;
    for (int y = top; y < std::min(top + kRowsPerTask, height); ++y) {
      const std::vector<Solved> row = solver.row(y);
      store_pixels(row, y, pixels);
      if (restoring) store_gains(row, *restoring, remade.samples.row(y));
    }
  });
  picture.hdr.reset();
  picture.metadata.icc = colours == 1 ? Bytes() : profile_with_srgb_curve(solver.primaries());
  if (!restoring) return;
  remade.formula.channels.fill(*restoring);
  picture.metadata.decoded_gain_map = std::make_shared<const GainMap>(std::move(remade));
}

}  // namespace tessera::formats::gain_map
