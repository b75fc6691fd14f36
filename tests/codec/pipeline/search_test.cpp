#include "codec/jpeg/source.h"
#include "codec/metrics/fidelity.h"
#include "codec/metrics/score.h"
#include "codec/writers/jpeg/jpeg_search.h"
#include "tests/codec/jpeg/helpers.h"

namespace tessera::jpeg {
namespace {

const Image& target_photo() {
  static const Image photo = synthetic_photo({320, 530}, 3);  // tall enough to be sampled
  return photo;
}

struct Target {
  std::optional<size_t> max_bytes = {};
  std::optional<double> min_psnr = {};
  std::optional<double> min_ssim = {};
  std::optional<double> min_score = {};
  size_t added_bytes = 0;
};

writers::FoundJpeg found(ImageView image, const EncodeSettings& settings, const Target& target,
                         writers::Spectra spectra = writers::Spectra::kStored) {
  auto bounds = search::target_of({.max_bytes = target.max_bytes,
                                   .min_psnr = target.min_psnr,
                                   .min_ssim = target.min_ssim,
                                   .min_score = target.min_score})
                    .value();
  bounds.added_bytes = target.added_bytes;
  return writers::search_jpeg(image, settings, bounds, spectra, Executor());
}

Encoded reached(ImageView image, const EncodeSettings& settings, const Target& target) {
  writers::FoundJpeg result = found(image, settings, target);
  EXPECT_FALSE(result.shortfall);
  return std::move(result.encoded);
}

Bytes searched(const Target& target, Effort effort = Effort::kBalanced) {
  return reached(target_photo(), {.effort = effort}, target).stream;
}

// The value that an unreachable target's error offers for `setting`.
double nearest_value(const Target& target, const std::string& setting) {
  const Error error = found(target_photo(), {}, target).shortfall.value();
  EXPECT_STREQ(error.code(), "target_unreachable");
  const std::string detail = error.what();
  return std::stod(detail.substr(detail.find(setting + " = ") + setting.size() + 3));
}

TEST(Target, StoringTheSpectraChangesNothing) {
  const Target target = {.max_bytes = 12'000};
  EXPECT_EQ(found(target_photo(), {}, target, writers::Spectra::kOnDemand).encoded.stream,
            searched(target));
  for (const Subsampling fine : {Subsampling::k444, Subsampling::k422}) {
    const auto with = [&](writers::Spectra spectra) {
      return found(target_photo(), {.subsampling = fine}, target, spectra).encoded.stream;
    };
    EXPECT_EQ(with(writers::Spectra::kStoredUpTo420), with(writers::Spectra::kStored));
  }
}

TEST(Target, MaxBytesLandsWithinThreePercentUnderAndCountsMetadata) {
  for (const Effort effort : kEfforts) {
    for (const size_t limit : {7'000, 12'000, 30'000}) {
      const size_t size = searched({.max_bytes = limit, .added_bytes = 1000}, effort).size() + 1000;
      EXPECT_LE(size, limit);
      EXPECT_GE(size, 0.97 * limit);
    }
  }
}

TEST(Target, MinPsnrLandsWithinAThirdOfADecibelOver) {
  for (const Effort effort : kEfforts) {
    for (const double floor : {30.0, 33.0, 35.0}) {
      EXPECT_NEAR(psnr_of(searched({.min_psnr = floor}, effort), target_photo()), floor + 0.15,
                  0.15);
    }
  }
}

// Steps that are multiples of a source's double at a stroke.
TEST(Target, LandsBetweenTheJumpsThatACoarseSourceMakes) {
  const Bytes file = libjpeg_encode(target_photo(), {.quality = 75});
  const Image pixels = decoded(file);
  const EncodeSettings settings = {.source =
                                       describe_source(file, Orientation::kUpright)->quantization};
  for (size_t percent = 30; percent < 80; percent += 2) {
    const size_t limit = file.size() * percent / 100;
    const size_t size = reached(pixels, settings, {.max_bytes = limit}).stream.size();
    EXPECT_NEAR(size, 0.985 * limit, 0.015 * limit) << percent;
  }
  for (double floor : {33.0, 34.0, 35.0, 36.0, 37.0, 38.0, 39.0, 40.0}) {
    const Bytes stream = reached(pixels, settings, {.min_psnr = floor}).stream;
    EXPECT_NEAR(psnr_of(stream, pixels), floor + 0.15, 0.15);
  }
}

TEST(Target, MinSsimIsMetClosely) {
  const Image image = decoded(searched({.min_ssim = 0.95}));
  const auto fidelity =
      metrics::measure_fidelity(target_photo(), image, metrics::Level::kBasic, Executor());
  EXPECT_NEAR(*fidelity.ssim, 0.952, 0.002);
}

double score_of(ByteSpan stream) {
  return metrics::measure_score(target_photo(), decoded(stream), Executor());
}

TEST(Target, MinScoreLandsWithinAPointOver) {
  for (const Effort effort : kEfforts) {
    for (const double floor : {50.0, 65.0, 80.0}) {
      EXPECT_NEAR(score_of(searched({.min_score = floor}, effort)), floor + 0.5, 0.5);
    }
  }
  const double best = nearest_value({.min_score = 99.5}, "min_score");
  EXPECT_GE(score_of(searched({.min_score = best})), best);
}

TEST(Target, ALimitThatNothingReachesGivesTheBestQuality) {
  EXPECT_EQ(reached(target_photo(), {}, {.max_bytes = 1 << 30}).quality, 100);
}

TEST(Target, TheNearestValueInAnErrorCanBeMet) {
  const auto bytes = static_cast<size_t>(nearest_value({.max_bytes = 100}, "max_bytes"));
  EXPECT_LE(searched({.max_bytes = bytes}).size(), bytes);
  const double psnr = nearest_value({.min_psnr = 90}, "min_psnr");
  EXPECT_GE(psnr_of(searched({.min_psnr = psnr}), target_photo()), psnr);
  const auto both =
      static_cast<size_t>(nearest_value({.max_bytes = 3000, .min_psnr = 35}, "max_bytes"));
  EXPECT_LE(searched({.max_bytes = both, .min_psnr = 35}).size(), both);
  EXPECT_GT(nearest_value({.max_bytes = 500, .added_bytes = 9000}, "max_bytes"), 9000);
}

TEST(QualitySearch, EndsBesideAJump) {
  int trials = 0;
  const auto step = [&](double position) { return ++trials, position < 0.37 ? -4.0 : 6.0; };
  EXPECT_NEAR(search::search_position(step, {}, false).position, 0.37, 0.002);
  EXPECT_LE(trials, 16);
}

}  // namespace
}  // namespace tessera::jpeg
