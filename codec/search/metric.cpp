#include "codec/search/metric.h"

#include <algorithm>
#include <cmath>

#include "codec/metrics/score.h"

namespace tessera::search {
namespace {

constexpr double kLosslessDecibels = 100;

// A little inside the 0.3 dB that the contract promises.
double decibel_tolerance(double) { return 0.28; }

double straightened_score(double score) { return -std::log(std::max(100 - score, 1e-3)); }

// A little inside the one point that the contract promises.
double score_tolerance(double floor) {
  floor = std::min(floor, 98.0);
  return straightened_score(floor + 0.98) - straightened_score(floor);
}

// A straight line through the scores of ordinary photos, whose quality means libjpeg's look.
SearchStart guess_for_score(double floor) {
  constexpr double kRise = 4.7;  // of the straightened score, over all positions
  constexpr double kPositionAtSeventy = 0.55;
  const double tolerance = score_tolerance(floor);
  const double above = straightened_score(floor) + tolerance / 2 - straightened_score(70);
  return {std::clamp(kPositionAtSeventy + above / kRise, 0.0, 1.0), kRise / tolerance};
}

class PsnrMeter : public Meter {
 public:
  PsnrMeter(ImageView original, int seam_rows) : original_(original), seam_rows_(seam_rows) {}

  void add_rows(ImageView decoded, const Executor&) override {
    for (int y = 0; y < decoded.height; ++y, ++next_row_) {
      // At a seam, upsampling blends in chroma that doesn't belong.
      if (seam_rows_ > 0 && (next_row_ + 1) % seam_rows_ < 2) continue;
      sum_ += metrics::squared_error(original_.rows(next_row_, 1), decoded.rows(y, 1));
      samples_ += decoded.row_bytes();
    }
  }

  double score() const override {
    return metrics::psnr_from_mse(static_cast<double>(sum_) / static_cast<double>(samples_))
        .value_or(kLosslessDecibels);
  }

 private:
  ImageView original_;
  int seam_rows_;
  int next_row_ = 0;
  uint64_t sum_ = 0;
  size_t samples_ = 0;
};

class SsimMeter : public Meter {
 public:
  SsimMeter(ImageView original, int) : meter_(original, metrics::Level::kBasic) {}

  void add_rows(ImageView decoded, const Executor& executor) override {
    meter_.add_rows(decoded, executor);
  }
  double score() const override { return meter_.result().ssim.value_or(1); }

 private:
  metrics::FidelityMeter meter_;
};

class PerceptualMeter : public Meter {
 public:
  PerceptualMeter(ImageView original, int) : meter_(original) {}

  void add_rows(ImageView decoded, const Executor& executor) override {
    meter_.add_rows(decoded, executor);
  }
  double score() const override { return meter_.result(); }

 private:
  metrics::ScoreMeter meter_;
};

template <typename Kind>
std::unique_ptr<Meter> make_meter(ImageView original, int seam_rows) {
  return std::make_unique<Kind>(original, seam_rows);
}

constexpr std::array kMetrics = {
    Metric{.setting = "min_ssim",
           .floor = &Settings::min_ssim,
           .least_side = 11,
           .places = 5,
           .straightened = [](double ssim) { return -10 * std::log10(std::max(1 - ssim, 1e-10)); },
           .tolerance = decibel_tolerance,
           .meter = make_meter<SsimMeter>,
           .meter_memory = metrics::fidelity_memory},
    Metric{.setting = "min_psnr",
           .floor = &Settings::min_psnr,
           .straightened = [](double psnr) { return psnr; },
           .tolerance = decibel_tolerance,
           .meter = make_meter<PsnrMeter>,
           .meter_memory = [](int) { return size_t{0}; }},
    Metric{.setting = "min_score",
           .floor = &Settings::min_score,
           .least_side = metrics::kLeastScoredSide,
           .straightened = straightened_score,
           .tolerance = score_tolerance,
           .guess = guess_for_score,
           .band_rows = 64,
           .meter = make_meter<PerceptualMeter>,
           .meter_memory = metrics::score_memory},
};

}  // namespace

std::span<const Metric> all_metrics() { return kMetrics; }

}  // namespace tessera::search
