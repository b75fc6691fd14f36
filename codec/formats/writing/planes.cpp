#include "codec/formats/writing/planes.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace tessera::formats {
namespace {

constexpr int kBandRows = 64;
constexpr float kSharpening = 0.1F;

// One plane's sample from R, G, B and 1.
using Weights = std::array<float, 4>;

std::array<Weights, 3> weights_for(const PlaneCoding& coding, SampleFormat format) {
  const float input = format.wide() ? 65535 : 255;
  const auto most = static_cast<float>((1 << coding.bits) - 1);
  if (coding.matrix == Matrix::kIdentity) {
    const float scale = most / input;
    return {{{0, scale, 0, 0}, {0, 0, scale, 0}, {scale, 0, 0, 0}}};
  }
  const float red = coding.matrix == Matrix::kBt601 ? 0.299F : 0.2627F;
  const float blue = coding.matrix == Matrix::kBt601 ? 0.114F : 0.0593F;
  const float green = 1 - red - blue;
  const auto level = static_cast<float>(1 << (coding.bits - 8));
  const float y = (coding.full_range ? most : 219 * level) / input;
  const float chroma = (coding.full_range ? most : 224 * level) / input / 2;
  const float cb = chroma / (1 - blue);
  const float cr = chroma / (1 - red);
  return {{{y * red, y * green, y * blue, coding.full_range ? 0 : 16 * level},
           {-cb * red, -cb * green, chroma, 128 * level},
           {chroma, -cr * green, -cr * blue, 128 * level}}};
}

template <typename Sample>
void weigh(const Sample* in, SampleFormat format, const Weights& weights, std::span<float> out) {
  const size_t next = format.colours == 3 ? 1 : 0;
  const int channels = format.channels();
  const auto [red, green, blue, offset] = weights;
  for (float& value : out) {
    value = red * in[0] + green * in[next] + blue * in[2 * next] + offset;
    in += channels;
  }
}

// `out.size()` pixels from column `left` of the row nearest to `y`.
void weigh_row(const Pixels& pixels, int left, int y, const Weights& weights,
               std::span<float> out) {
  const SampleFormat format = pixels.format();
  const int row = std::clamp(y, 0, pixels.size().height - 1);
  const size_t first = static_cast<size_t>(left) * format.channels();
  if (format.wide()) {
    weigh(pixels.wide_row(row) + first, format, weights, out);
  } else {
    weigh(pixels.row(row) + first, format, weights, out);
  }
}

template <typename Sample>
void round_into(std::span<const float> values, float most, Sample* out) {
  for (const float value : values) {
    *out++ = static_cast<Sample>(std::min(std::max(value + 0.5F, 0.0F), most));
  }
}

void store_row(std::span<const float> values, int bits, Plane plane, int y) {
  uint8_t* row = plane.data + plane.stride * y;
  const auto most = static_cast<float>((1 << bits) - 1);
  if (bits > 8) {
    round_into(values, most, reinterpret_cast<uint16_t*>(row));
  } else {
    round_into(values, most, row);
  }
}

float between(float before, float first, float second, float after) {
  return (0.5F + kSharpening) * (first + second) - kSharpening * (before + after);
}

void halve(std::span<const float> in, std::span<float> out) {
  const size_t last = in.size() - 1;
  for (size_t x = 0; x <= last; x += 2) {
    out[x / 2] = between(in[x == 0 ? 0 : x - 1], in[x], in[std::min(x + 1, last)],
                         in[std::min(x + 2, last)]);
  }
}

// Writes the part of one plane that rows `top` to `bottom` of the pixels give.
struct Band {
  const Pixels& pixels;
  int top;
  int bottom;
  int bits;
  std::vector<float> whole = std::vector<float>(pixels.size().width);

  void colour(const Weights& weights, bool halves_across, bool halves_down, Plane plane) {
    std::array<std::vector<float>, 4> rows;
    const auto load = [&](int y, std::vector<float>& row) {
      row.resize(halves_across ? (whole.size() + 1) / 2 : whole.size());
      weigh_row(pixels, 0, y, weights, halves_across ? whole : row);
      if (halves_across) halve(whole, row);
    };
    if (!halves_down) {
      for (int y = top; y < bottom; ++y) {
        load(y, rows[0]);
        store_row(rows[0], bits, plane, y);
      }
      return;
    }
    load(top - 1, rows[0]);
    load(top, rows[1]);
    for (int y = top; y < bottom; y += 2) {
      load(y + 1, rows[2]);
      load(y + 2, rows[3]);
      for (size_t x = 0; x < rows[0].size(); ++x) {
        rows[0][x] = between(rows[0][x], rows[1][x], rows[2][x], rows[3][x]);
      }
      store_row(rows[0], bits, plane, y / 2);
      std::swap(rows[0], rows[2]);
      std::swap(rows[1], rows[3]);
    }
  }

  void alpha(Plane plane) {
    const SampleFormat format = pixels.format();
    const float scale = static_cast<float>((1 << bits) - 1) / (format.wide() ? 65535.0F : 255.0F);
    for (int y = top; y < bottom; ++y) {
      for (size_t x = 0; x < whole.size(); ++x) {
        const size_t at = x * format.channels() + format.colours;
        whole[x] =
            scale * static_cast<float>(format.wide() ? pixels.wide_row(y)[at] : pixels.row(y)[at]);
      }
      store_row(whole, bits, plane, y);
    }
  }
};

constexpr int kBlockSide = 8;

// The mean square of what lies within the 2x2 cells of a block.
double finest_energy(const Pixels& pixels, int left, int top, const Weights& weights) {
  std::array<float, kBlockSide> upper{};
  std::array<float, kBlockSide> lower{};
  double sum = 0;
  for (int y = top; y < top + kBlockSide; y += 2) {
    weigh_row(pixels, left, y, weights, upper);
    weigh_row(pixels, left, y + 1, weights, lower);
    for (int x = 0; x < kBlockSide; x += 2) {
      const std::array cell = {upper[x], upper[x + 1], lower[x], lower[x + 1]};
      const float mean = (cell[0] + cell[1] + cell[2] + cell[3]) / 4;
      for (const float value : cell) sum += (value - mean) * (value - mean);
    }
  }
  return sum / (kBlockSide * kBlockSide);
}

}  // namespace

void fill_planes(const Pixels& pixels, const PlaneCoding& coding, const PlaneSet& planes,
                 const Executor& executor) {
  const std::array<Weights, 3> weights = weights_for(coding, pixels.format());
  const int height = pixels.size().height;
  executor.parallel_for((height + kBandRows - 1) / kBandRows, [&](size_t index) {
    const int top = static_cast<int>(index) * kBandRows;
    Band band{pixels, top, std::min(top + kBandRows, height), coding.bits};
    for (int c = 0; c < 3; ++c) {
      if (planes[c].data == nullptr) continue;
      band.colour(weights[c], c > 0 && coding.halves_across, c > 0 && coding.halves_down,
                  planes[c]);
    }
    if (planes[3].data != nullptr) band.alpha(planes[3]);
  });
}

double colour_detail(const Pixels& pixels) {
  constexpr size_t kFewestBlocks = 32;
  constexpr size_t kMostBlocks = 4096;
  constexpr double kGoldenRatio = 0.6180339887498949;
  // Blocks start at odd places, so that they also meet the edges of a drawing made on a grid.
  const size_t across = (pixels.size().width - 1) / kBlockSide;
  const size_t blocks = across * ((pixels.size().height - 1) / kBlockSide);
  if (pixels.format().colours == 1) return 0;
  // An icon's few blocks can miss all its edges, and its colour costs next to nothing.
  if (blocks < kFewestBlocks) return HUGE_VAL;
  const std::array<Weights, 3> weights = weights_for({}, pixels.format());
  const size_t step = (blocks + kMostBlocks - 1) / kMostBlocks;
  const size_t count = blocks / step;
  double sum = 0;
  for (size_t i = 0; i < count; ++i) {
    // An even step could keep to a few columns.
    const double jitter = std::fmod(static_cast<double>(i) * kGoldenRatio, 1);
    const size_t block = i * step + static_cast<size_t>(jitter * static_cast<double>(step));
    const int left = static_cast<int>(block % across) * kBlockSide + 1;
    const int top = static_cast<int>(block / across) * kBlockSide + 1;
    const double energy =
        finest_energy(pixels, left, top, weights[1]) + finest_energy(pixels, left, top, weights[2]);
    sum += energy * energy;
  }
  return std::pow(sum / static_cast<double>(count), 0.25);
}

}  // namespace tessera::formats
