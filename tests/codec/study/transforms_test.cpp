#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "codec/jpeg/core/tables.h"
#include "codec/study/transforms/blocks.h"
#include "codec/study/transforms/cosine_series.h"
#include "codec/study/transforms/whole_dct.h"
#include "tests/support/simd_targets.h"
#include "tests/support/test_images.h"

namespace tessera::study {
namespace {

Matrix plain_product(MatrixView left, MatrixView right) {
  Matrix out(left.rows, right.columns);
  for (size_t y = 0; y < left.rows; ++y) {
    for (size_t x = 0; x < right.columns; ++x) {
      out.row(y)[x] = 0;
      for (size_t k = 0; k < left.columns; ++k) out.row(y)[x] += left.at(y, k) * right.at(k, x);
    }
  }
  return out;
}

Matrix filled(size_t rows, size_t columns, const std::function<double(int, int)>& entry) {
  Matrix matrix(rows, columns);
  for (size_t i = 0; i < rows * columns; ++i) matrix.entries()[i] = entry(i / columns, i % columns);
  return matrix;
}

// The definition.
Matrix plain_dct(const Matrix& samples) {
  const auto basis = [](size_t n) {
    return filled(n, n, [n](int u, int x) { return dct_entry(n, u, x); });
  };
  return plain_product(plain_product(basis(samples.rows()), samples),
                       basis(samples.columns()).view().transposed());
}

double largest_gap(std::span<const double> a, std::span<const double> b) {
  double gap = 0;
  for (size_t i = 0; i < a.size(); ++i) gap = std::max(gap, std::abs(a[i] - b[i]));
  return gap;
}

TEST(IntegerDct, HasThePublishedErrors) {
  const std::pair<const char*, double> published[] = {
      {"5,3,2,1", 2.721681e-3},        {"10,9,6,2", 2.060647e-4},
      {"15,12,8,3", 2.059246e-4},      {"25,21,14,5", 1.302862e-4},
      {"45,39,26,9", 1.380974e-4},     {"55,48,32,11", 1.458331e-4},
      {"65,57,38,13", 1.524257e-4},    {"120,105,70,24", 1.492797e-4},
      {"175,153,102,35", 1.481648e-4}, {"230,201,134,46", 1.475946e-4}};
  const Matrix correlation = filled(8, 8, [](int i, int j) { return std::pow(0.95, abs(i - j)); });
  for (const auto& [integers, expected] : published) {
    const Matrix8 approximate =
        BlockTransform::parse(std::string("int:") + integers + ",3,1,1").value().matrix();
    const Matrix error =
        filled(8, 8, [&](int u, int x) { return dct_entry(8, u, x) - approximate[8 * u + x]; });
    const Matrix spread =
        plain_product(plain_product(error, correlation), error.view().transposed());
    double trace = 0;
    for (size_t i = 0; i < 8; ++i) trace += spread.row(i)[i];
    EXPECT_NEAR(trace / 8, expected, expected * 1e-6) << integers;

    const MatrixView rows = {approximate.data(), 8, 8, 8};
    EXPECT_LT(largest_gap(plain_product(rows, rows.transposed()).entries(),
                          filled(8, 8, std::equal_to<>()).entries()),
              1e-12);
  }
}

TEST(IntegerDct, TakesOnlySevenOrderedAndOrthogonalIntegers) {
  EXPECT_EQ(BlockTransform::parse("int").value().name(), "int:15,12,8,3,3,1,1");
  for (const char* text :
       {"", "integer", "int:", "int:15,12,8,3,3,1", "int:15,12,8,3,3,1,1,", "int:15,12,8,4,3,1,1",
        "int:15,12,8,3,1,3,1", "int:15,12,8,3,3,1,0", "int:15,12,8,3,3,1,15",
        "int:-15,12,8,3,3,1,1", "int:65551,12,8,3,3,1,1", "int:15,12,8,3,3,1,1.5"}) {
    EXPECT_FALSE(BlockTransform::parse(text)) << text;
  }
}

TEST(BlockTransform, IsTheDefinitionByMatrixAndByFft) {
  const Image image = testing::noise_image({8, 8}, 1);
  Matrix8 samples;
  std::ranges::copy(image.samples(), samples.begin());
  const Matrix expected = plain_dct(filled(8, 8, [&](int y, int x) { return image.row(y)[x]; }));
  testing::for_each_simd_target([&] {
    for (const char* name : {"matrix", "fft"}) {
      const Matrix8 terms = transform_block(samples, BlockTransform::parse(name).value());
      EXPECT_LT(largest_gap(terms, expected.entries()), 1e-9) << name;
    }
  });
}

// A sample less 128, by JFIF's formulas and with the scheme's padding.
double plain_sample(ImageView image, const BlockScheme& scheme, int channel, int x, int y) {
  if (!scheme.repeat_edges && (x >= image.width || y >= image.height)) return 0;
  const uint8_t* pixel =
      image.row(std::min(y, image.height - 1)) + std::min(x, image.width - 1) * image.channels;
  if (!scheme.ycbcr || image.channels == 1) return pixel[channel] - 128;
  const double luma = 0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2];
  return std::array{luma - 128, (pixel[2] - luma) / 1.772, (pixel[0] - luma) / 1.402}[channel];
}

void check_blocks(ImageView image, const BlockScheme& scheme) {
  std::vector<QuantizedBlock> blocks(block_segments(image.size()).items * image.channels);
  quantize_blocks(image, scheme, 0, blocks);
  const int across = (image.width + 7) / 8;
  for (int b = 0; b < std::ssize(blocks); ++b) {
    const int place = b / image.channels;
    const Matrix terms = plain_dct(filled(8, 8, [&](int y, int x) {
      return plain_sample(image, scheme, b % image.channels, place % across * 8 + x,
                          place / across * 8 + y);
    }));
    for (int i = 0; i < 64; ++i) {
      const double step = std::max(1.0, jpeg::kAnnexKLuma[i] * scheme.table_scale);
      ASSERT_NEAR(blocks[b].values[i], terms.entries()[i] / step, 0.5 + 1e-6);
      ASSERT_EQ((blocks[b].nonzero >> i & 1) != 0, blocks[b].values[i] != 0);
    }
  }
  if (scheme.table_scale > 0) return;
  Image restored(image.size(), image.channels);
  restore_blocks(blocks, scheme, 0, restored);
  EXPECT_GT(testing::plain_psnr(image, restored), 50);
}

TEST(Blocks, MatchThePlainCalculationOnEveryTarget) {
  testing::for_each_simd_target([] {
    for (const int channels : {1, 3}) {
      const Image image = testing::noise_image({21, 13}, channels);
      for (const double scale : {0.0, 0.7}) {
        check_blocks(image, {{}, scale, false, false});
        check_blocks(image, {{}, scale, true, true});
      }
    }
  });
}

TEST(WholeDct, IsTheDefinitionAtAnyLengthOnEveryTarget) {
  // Powers of two, each odd radix, primes that need the convolution, and several batches.
  for (const Size size : {Size{1, 1},
                          {2, 3},
                          {64, 8},
                          {31, 29},
                          {37, 1},
                          {1, 97},
                          {210, 17},
                          {143, 74},
                          {23, 19},
                          {251, 131}}) {
    SCOPED_TRACE(std::to_string(size.width) + "x" + std::to_string(size.height));
    const Image image = testing::noise_image(size, 3);
    const Matrix expected = plain_dct(
        filled(size.height, size.width, [&](int y, int x) { return image.row(y)[3 * x + 1]; }));
    testing::for_each_simd_target([&] {
      EXPECT_LT(largest_gap(whole_dct(image, 1, size, {}).entries(), expected.entries()), 1e-9);
      Image restored = testing::flat_image(size, 3, 0);
      for (int c = 0; c < 3; ++c)
        inverse_whole_dct(whole_dct(image, c, size, {}), size, restored, c, {});
      EXPECT_TRUE(testing::same_pixels(image, restored));
    });
  }
}

TEST(CosineSeries, OfTheWorkedRow) {
  const std::array<uint8_t, 5> row = {7, 1, 11, 2, 9};
  const std::array expected = {6.0, -0.979657, 0.380640, -0.077089, 4.092078};
  const Matrix terms = whole_dct({row.data(), 5, 1, 1}, 0, {5, 1}, {});
  const std::vector<double> weights = cosine_series_weights(5, 5);
  for (size_t k = 0; k < 5; ++k) {
    const double scale = std::sqrt((k == 0 ? 1.0 : 2.0) / 5);
    EXPECT_NEAR(terms.entries()[k] * weights[k] * scale, expected[k], 1e-6);
  }
}

TEST(MatrixProduct, MatchesThePlainOneOnEveryTarget) {
  std::mt19937 random(1);
  const auto any = [&](int, int) { return static_cast<double>(random() % 2001) - 1000; };
  for (const auto [rows, depth, columns] :
       {std::array<size_t, 3>{1, 1, 1}, {5, 0, 3}, {7, 300, 125}, {16, 128, 96}}) {
    const Matrix left = filled(rows, depth, any);
    const Matrix right = filled(depth, columns, any);
    const MatrixView turned_left = left.view().transposed();
    const MatrixView turned_right = right.view().transposed();
    testing::for_each_simd_target([&] {
      EXPECT_EQ(
          largest_gap(product(left, right, {}).entries(), plain_product(left, right).entries()), 0);
      EXPECT_EQ(largest_gap(product(turned_right, turned_left, {}).entries(),
                            plain_product(turned_right, turned_left).entries()),
                0);
    });
  }
}

}  // namespace
}  // namespace tessera::study
