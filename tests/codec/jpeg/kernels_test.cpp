#include <cmath>
#include <numbers>
#include <random>

#include "codec/jpeg/decoder/inverse_dct.h"
#include "codec/jpeg/decoder/row_kernels.h"
#include "codec/jpeg/encoder/forward_dct.h"
#include "codec/jpeg/encoder/level_masks.h"
#include "codec/jpeg/encoder/load_samples.h"
#include "codec/jpeg/encoder/quantize.h"
#include "codec/jpeg/encoder/tokenize.h"
#include "tests/codec/jpeg/helpers.h"
#include "tests/support/simd_targets.h"

namespace tessera::jpeg {
namespace {

// One level in `sparsity` isn't zero.
LevelTile random_levels(unsigned sparsity, std::mt19937& random) {
  return tile_of<int16_t>([&] {
    const int magnitude = random() % sparsity == 0 ? random() % 1024 >> random() % 10 : 0;
    return static_cast<int16_t>(random() % 2 == 0 ? magnitude : -magnitude);
  });
}

double plain_ycbcr(ImageView image, int x, int y, int component) {
  constexpr double kMatrix[3][3] = {
      {0.299, 0.587, 0.114}, {-0.168736, -0.331264, 0.5}, {0.5, -0.418688, -0.081312}};
  const uint8_t* pixel =
      image.row(std::min(y, image.height - 1)) + std::min(x, image.width - 1) * image.channels;
  if (image.channels == 1) return pixel[0] - 128;
  const double* row = kMatrix[component];
  return row[0] * pixel[0] + row[1] * pixel[1] + row[2] * pixel[2] - (component == 0 ? 128 : 0);
}

void expect_plain_samples(ImageView image, const Frame& frame, ChunkPosition chunk) {
  std::array<SampleTile, kMaxTiles> tiles;
  load_samples(image, frame, chunk, nullptr, tiles.data());
  const SampleTile* tile = tiles.data();
  for (int c = 0; c < frame.channels(); ++c) {
    const Component& part = frame.components[c];
    const Size step = {frame.mcu_size.width / 8 / part.across,
                       frame.mcu_size.height / 8 / part.down};
    for (int block = 0; block < part.blocks(); ++block, ++tile) {
      for (int i = 0; i < 64 * kLanes; ++i) {
        const int mcu = chunk.column * kLanes + i / 64;
        const int x = ((mcu * part.across + block % part.across) * 8 + i % 8) * step.width;
        const int y =
            ((chunk.row * part.down + block / part.across) * 8 + i % 64 / 8) * step.height;
        double sum = 0;
        for (size_t j = 0; j < step.pixels(); ++j) {
          sum += plain_ycbcr(image, x + j % step.width, y + j / step.width, c);
        }
        ASSERT_NEAR((*tile)[i % 64][i / 64], sum / step.pixels(), 1e-3);
      }
    }
  }
}

TEST(Kernels, LoadSamples) {
  for (const int channels : {1, 3}) {
    const Image image = noise_image({267, 19}, channels);
    for (const Subsampling subsampling :
         {Subsampling::k444, Subsampling::k422, Subsampling::k420}) {
      const Frame frame(image.size(), channels, subsampling);
      for_each_simd_target([&] {
        Strips(frame).for_each_chunk(
            0, [&](ChunkPosition chunk) { expect_plain_samples(image, frame, chunk); });
      });
    }
  }
}

TEST(Kernels, ForwardDct) {
  std::mt19937 random(6);
  const auto samples = tile_of<float>([&] { return static_cast<float>(random() % 256) - 128; });
  const auto basis = [](int u, int x) {
    return std::sqrt(u == 0 ? 0.125 : 0.25) * std::cos(std::numbers::pi * (2 * x + 1) * u / 16);
  };
  for_each_simd_target([&] {
    SpectrumTile spectrum;
    forward_dct(samples, spectrum);
    for (int lane = 0; lane < kLanes; ++lane) {
      for (int k = 0; k < 64; ++k) {
        double sum = 0;
        for (int i = 0; i < 64; ++i)
          sum += samples[i][lane] * basis(k / 8, i / 8) * basis(k % 8, i % 8);
        ASSERT_NEAR(spectrum[kZigzagPosition[k]][lane], sum, 1e-3);
      }
    }
  });
}

TEST(Kernels, QuantizeAndDequantize) {
  std::mt19937 random(7);
  std::uniform_real_distribution<float> coefficient(-1024, 1024);
  const auto spectrum = tile_of<float>([&] { return coefficient(random); });
  for_each_simd_target([&] {
    LevelTile levels;
    SpectrumTile back;
    quantize_nearest(spectrum, reciprocals_of(kAnnexKLuma), levels);
    dequantize(levels, reciprocals_of(kAnnexKChroma), back);
    for (int i = 0; i < 64 * kLanes; ++i) {
      const int level = levels[i % 64][i / 64];
      ASSERT_NEAR(level, spectrum[i % 64][i / 64] / kAnnexKLuma[kZigzag[i % 64]], 0.5001);
      ASSERT_FLOAT_EQ(back[i % 64][i / 64],
                      static_cast<float>(level) / kAnnexKChroma[kZigzag[i % 64]]);
    }
  });
}

std::vector<Token> plain_tokens(const Frame& frame, const LevelTile* tiles, int lanes,
                                std::array<int, 3>& previous_dc) {
  std::vector<Token> tokens;
  for (int lane = 0; lane < lanes; ++lane) {
    const LevelTile* tile = tiles;
    for (int c = 0; c < frame.channels(); ++c) {
      for (int block = 0; block < frame.components[c].blocks(); ++block, ++tile) {
        const Amplitude dc((*tile)[0][lane] - std::exchange(previous_dc[c], (*tile)[0][lane]));
        tokens.push_back(make_token(dc_table(c), dc.size, dc.bits));
        int run = 0;
        for (int position = 1; position < 64; ++position, ++run) {
          if ((*tile)[position][lane] == 0) continue;
          for (; run > 15; run -= 16) tokens.push_back(make_token(ac_table(c), kSixteenZeros));
          const Amplitude ac((*tile)[position][lane]);
          tokens.push_back(make_token(ac_table(c), std::exchange(run, -1) << 4 | ac.size, ac.bits));
        }
        if (run > 0) tokens.push_back(make_token(ac_table(c), kEndOfBlock));
      }
    }
  }
  return tokens;
}

TEST(Kernels, Tokenize) {
  const Frame frame({256, 16}, 3, Subsampling::k420);
  for_each_simd_target([&] {
    std::mt19937 random(8);
    Tokenizer tokenizer(frame);
    std::array<int, 3> previous_dc{};
    for (const unsigned sparsity : {1, 2, 5, 20, 60, 2000, 1}) {
      std::array<LevelTile, kMaxTiles> tiles;
      std::ranges::generate(tiles, [&] { return random_levels(sparsity, random); });
      const int lanes = sparsity == 5 ? 7 : kLanes;
      std::vector<Token> tokens(tokenizer.max_tokens());
      tokens.resize(tokenizer.tokenize(tiles.data(), lanes, tokens.data()));
      ASSERT_EQ(tokens, plain_tokens(frame, tiles.data(), lanes, previous_dc));
    }
  });
}

TEST(Kernels, LevelMasks) {
  std::mt19937 random(9);
  const LevelTile tile = random_levels(2, random);
  for_each_simd_target([&] {
    for (const auto& [first, last, magnitude] : {std::array{1, 63, 1}, {6, 31, 2}, {17, 17, 8}}) {
      Lanes<uint64_t> expected{};
      for (int lane = 0; lane < kLanes; ++lane) {
        for (int k = first; k <= last; ++k) {
          expected[lane] |= uint64_t{std::abs(tile[k][lane]) >= magnitude} << k;
        }
      }
      EXPECT_EQ(level_masks(tile, first, last, magnitude), expected);
    }
  });
}

TEST(Kernels, InverseDct) {
  constexpr int kBlocks = 40;
  const auto run = [&](auto* kernel) {
    std::mt19937 random(10);
    BlockRow blocks(kBlocks);
    for (int x = 0; x < kBlocks; ++x) {
      // Ordinary levels first, then ones that overflow.
      const int range = 2 << x / 3;
      for (int k = 0; k < 64; ++k)
        blocks.block(x)[BlockRow::kOffset[k]] = random() % range - range / 2;
    }
    Bytes samples(size_t{64} * kBlocks);
    kernel(blocks, scaled_table(kAnnexKLuma, 95), samples.data(), 8 * kBlocks);
    EXPECT_EQ(std::count(blocks.block(0), blocks.block(0) + 64 * kBlocks, 0), 64 * kBlocks);
    return samples;
  };
  for_each_simd_target([&] { EXPECT_EQ(run(inverse_dct), run(plain_inverse_dct)); });
}

TEST(Kernels, UpsampleAndConvertRows) {
  const Image rows = noise_image({700, 4}, 1);
  for_each_simd_target([&] {
    for (const size_t width : {1, 31, 64, 65, 600}) {
      Bytes expected(3 * width + 64);
      Bytes actual = expected;
      plain_ycbcr_to_rgb(rows.row(0), rows.row(1), rows.row(2), width, expected.data());
      ycbcr_to_rgb(rows.row(0), rows.row(1), rows.row(2), width, actual.data());
      EXPECT_EQ(actual, expected);
      plain_upsample_row(rows.row(1), rows.row(2), width, {8, 7}, expected.data());
      upsample_row(rows.row(1), rows.row(2), width, {8, 7}, actual.data());
      EXPECT_TRUE(std::equal(actual.data(), actual.data() + 2 * width, expected.data()));
    }
  });
}

}  // namespace
}  // namespace tessera::jpeg
