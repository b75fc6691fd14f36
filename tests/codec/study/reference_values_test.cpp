#include <gtest/gtest.h>

#include <cmath>

#include "codec/metrics/fidelity.h"
#include "codec/study/transforms/principal_components.h"
#include "tests/support/corpus.h"
#include "tests/support/read_image.h"
#include "tests/support/study_streams.h"
#include "tests/support/test_images.h"

namespace tessera::study {
namespace {

using testing::study_decode;
using testing::study_encode;

int64_t whole_fact(const Coded& coded, std::string_view name) {
  for (const auto& [key, value] : coded.facts) {
    if (key == name) return std::get<int64_t>(value);
  }
  return -1;
}

// clang-format off
constexpr std::array<uint8_t, 80> kPcaExample = {
    187, 207, 213, 217, 213, 194, 172, 160,
    210, 236, 236, 219, 202, 170, 147, 148,
    173, 210, 230, 212, 171, 135, 126, 138,
    167, 190, 203, 171, 123, 106, 119, 125,
    204, 217, 207, 167, 127, 107,  99,  81,
    249, 255, 231, 197, 169, 132,  91,  55,
    255, 254, 234, 214, 193, 163, 117,  66,
    253, 244, 234, 224, 201, 177, 142,  89,
    251, 237, 235, 229, 209, 193, 161, 105,
    242, 230, 232, 235, 225, 214, 180, 118};
// clang-format on
constexpr ImageView kPcaImage = {kPcaExample.data(), 8, 10, 1};

TEST(PcaExample, HasItsEigenvalues) {
  const PrincipalComponents found = principal_components(kPcaImage, 0, {4}, {});
  const std::array expected = {23043.4, 1429.7, 533.6, 100.6};
  ASSERT_EQ(found.energies.size(), 4);
  for (size_t i = 0; i < 4; ++i) EXPECT_NEAR(found.energies[i] / 7, expected[i], 0.05);
  EXPECT_NEAR(found.energies[0] / found.total_energy, 0.917, 0.0005);
  EXPECT_NEAR(found.energies[1] / found.total_energy, 0.057, 0.0005);
}

TEST(PcaExample, ComesBackFromTwoComponents) {
  const std::array first = {212, 210, 207, 203, 197, 190, 179, 164};
  const std::array last = {253, 237, 224, 225, 224, 212, 176, 124};
  const PrincipalComponents found = principal_components(kPcaImage, 0, {2}, {});
  const Matrix sums = product(found.vectors.view().transposed(), found.scores, {});
  const Image stored =
      study_decode(study_encode("pca", kPcaImage, {{{"components", 2.0}}}).stream).image;
  for (size_t x = 0; x < 8; ++x) {
    EXPECT_EQ(to_sample(found.means[0] + sums.row(0)[x]), first[x]);
    EXPECT_EQ(to_sample(found.means[9] + sums.row(9)[x]), last[x]);
    EXPECT_NEAR(stored.row(0)[x], first[x], 1);
    EXPECT_NEAR(stored.row(9)[x], last[x], 1);
  }
}

TEST(PcaExample, NeedsTheFewestComponentsThatHoldAShare) {
  for (const auto& [share, count] : {std::pair{0.9, 1}, {0.92, 2}, {0.99, 3}, {1.0, 7}}) {
    EXPECT_EQ(
        whole_fact(study_encode("pca", kPcaImage, {{{"variance", share}}}).coded, "components"),
        count);
  }
}

TEST(MaskCodec, WritesMinusFiveAsTheStandardDoes) {
  // The DC term is 8 * (118 - 128) / 16. Six zero bits follow it, for no AC terms.
  const Coded coded = study_encode("mask", testing::flat_image({8, 8}, 1, 118)).coded;
  EXPECT_EQ(coded.payload.pieces, (std::vector<Bytes>{{2, 0b100'010'00, 0b0000'0000}}));
  EXPECT_EQ(coded.bits, (ChannelBits{{"y", {{"dc", 6}, {"last", 6}, {"mask", 0}, {"values", 0}}}}));
}

class Mandrill : public ::testing::Test {
 protected:
  void SetUp() override {
    const auto path = testing::corpus_path("classic/mandrill.tiff");
    if (!exists(path)) GTEST_SKIP() << path << " is absent.";
    image_ = testing::read_image(testing::load_file(path));
  }

  // The table's figures are rounded, and come before storage takes up to `loss` dB.
  Coded check(std::string_view codec, const Settings& settings, double psnr, double snr,
              double loss) {
    SCOPED_TRACE(std::string(codec) + " " + std::to_string(psnr));
    testing::StudyStream written = study_encode(codec, image_, settings);
    fidelity_ = metrics::measure_fidelity(image_, study_decode(written.stream).image,
                                          metrics::Level::kFull, {});
    EXPECT_LE(fidelity_.psnr.value(), psnr + 0.005);
    EXPECT_GE(fidelity_.psnr.value(), psnr - 0.005 - loss);
    EXPECT_LE(fidelity_.changes.value().snr.value(), snr * 1.0002 + 0.005);
    EXPECT_GE(fidelity_.changes.value().snr.value(),
              snr * 0.9998 / std::pow(10, loss / 10) - 0.005);
    return std::move(written.coded);
  }

  Image image_;
  metrics::Fidelity fidelity_;
};

TEST_F(Mandrill, Block) {
  // Which way an exact half rounds moves a few bits.
  const auto check_bits = [&](double quality, double psnr, double snr, double bits) {
    const Coded coded = check("block", {{{"quality", quality}}}, psnr, snr, 0);
    EXPECT_NEAR(whole_fact(coded, "payload_bits"), bits, bits * 1e-4);
  };
  check_bits(10, 22.96, 9.59, 962'941);
  check_bits(90, 36.89, 237.03, 3'026'861);
  check_bits(50, 27.61, 28.02, 1'561'721);
  EXPECT_NEAR(fidelity_.changes.value().changed, 0.9494, 0.0001);
  EXPECT_NEAR(fidelity_.changes.value().mean_change, 8.33, 0.005);
  const std::array most = {71, 86, 65};
  for (size_t c = 0; c < 3; ++c) EXPECT_EQ(fidelity_.channels[c].changes.max_change, most[c]);
}

TEST_F(Mandrill, Pca) {
  check("pca", {{{"components", 5.0}}}, 18.51, 3.44, 0.1);
  check("pca", {{{"components", 25.0}}}, 20.65, 5.64, 0.1);
  check("pca", {{{"components", 50.0}}}, 22.40, 8.44, 0.1);
}

TEST_F(Mandrill, Spectral) {
  EXPECT_EQ(whole_fact(check("spectral", {}, 29.78, 46.18, 0.1), "kept"), 243'908);
}

TEST_F(Mandrill, Jpag) {
  EXPECT_LE(check("jpag", {}, 23.92, 11.97, 0.3).payload.bytes(), image_.samples().size() / 4);
  EXPECT_LE(check("jpag", {{{"keep", 0.25}}}, 20.91, 5.98, 0.3).payload.bytes(),
            image_.samples().size() / 16);
}

}  // namespace
}  // namespace tessera::study
