#include "codec/jpeg/target.h"

#include <cmath>
#include <cstdio>

#include "codec/base/error.h"
#include "codec/jpeg/decoder/row_decoder.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/perceptual/recipe.h"
#include "codec/jpeg/quality_search.h"
#include "codec/jpeg/review.h"
#include "codec/jpeg/source.h"

namespace tessera::jpeg {
namespace {

// A little inside what the contract promises: 3% and 0.3 dB.
constexpr double kByteTolerance = 0.028;
constexpr double kDecibelTolerance = 0.28;
constexpr double kLosslessDecibels = 100;

constexpr int kBandRows = 16;

constexpr double kNarrowestWithTrellis = 0.02;
constexpr double kTrellisSlope = 100;  // of the excess, while the steps are held

struct Trial {
  Encoded encoded;
  double bytes = 0;  // with the metadata
  double psnr = kLosslessDecibels;
  double ssim = 1;
};

// The coarsest trial that was past the goal.
struct TooFine {
  double position = 0;
  double miss = 0;
  std::array<QuantTable, 3> steps;
};

bool has_floor(const Target& target) { return target.min_psnr || target.min_ssim; }

double ssim_decibels(double ssim) { return -10 * std::log10(std::max(1 - ssim, 1e-10)); }

// Leaves out `margin` rows at each edge of every band.
double mean_squared_error(ByteSpan stream, ImageView original, int margin,
                          const Executor& executor) {
  const ParsedStream parsed = parse_stream(stream, kOwnStreamLimits);
  RowDecoder decoder(parsed);
  Image band({original.width, kBandRows}, original.channels);
  uint64_t sum = 0;
  size_t samples = 0;
  for (int top = 0; top < original.height; top += kBandRows) {
    const int rows = std::min(kBandRows, original.height - top);
    decoder.read_rows(band.row(0), rows, executor);
    const ImageView inner = original.rows(top + margin, rows - 2 * margin);
    sum += metrics::squared_error(inner, band.view().rows(margin, inner.height));
    samples += inner.samples().size();
  }
  return static_cast<double>(sum) / static_cast<double>(samples);
}

// Measures only what the target bounds. `image` stands for one `scale` times its size.
Trial measure(Encoded encoded, ImageView image, double scale, const Target& target,
              const Executor& executor) {
  Trial trial = {std::move(encoded)};
  const Bytes& stream = trial.encoded.stream;
  trial.bytes = static_cast<double>(stream.size()) * scale + target.added_bytes;
  if (target.min_ssim) {
    const auto fidelity = review(stream, image, {.cross_check = false}, executor).fidelity;
    trial.psnr = fidelity->psnr.value_or(kLosslessDecibels);
    trial.ssim = fidelity->ssim.value_or(1);
  } else if (target.min_psnr) {
    // Where a sample's bands meet, upsampling blends in chroma that doesn't belong.
    const int margin = scale > 1 ? 1 : 0;
    trial.psnr = metrics::psnr_from_mse(mean_squared_error(stream, image, margin, executor))
                     .value_or(kLosslessDecibels);
  }
  return trial;
}

// Over the floors if there are any, and else over the byte limit.
double excess_of(const Trial& trial, const Target& target) {
  if (!has_floor(target)) {
    // Metadata doesn't shrink with the quality, so the picture's own share guides the search.
    const auto added = static_cast<double>(target.added_bytes);
    const double room = std::max(1.0, static_cast<double>(*target.max_bytes) - added);
    return std::log((trial.bytes - added) / room) / kByteTolerance;
  }
  double decibels = kLosslessDecibels;
  if (target.min_psnr) decibels = trial.psnr - *target.min_psnr;
  if (target.min_ssim) {
    decibels = std::min(decibels, ssim_decibels(trial.ssim) - ssim_decibels(*target.min_ssim));
  }
  return decibels / kDecibelTolerance;
}

// Evenly spaced bands, on the block grid. Empty if the image is too small to gain from them.
Image sample_bands(ImageView image) {
  constexpr int kFewestBands = 4;
  const int whole_bands = image.height / kBandRows;
  const int bands = std::min(whole_bands / 8, 16);
  if (bands < kFewestBands) return {};
  Image sample({image.width, bands * kBandRows}, image.channels);
  for (int band = 0; band < bands; ++band) {
    const int top = (2 * band + 1) * whole_bands / (2 * bands) * kBandRows;
    std::ranges::copy(image.rows(top, kBandRows).samples(), sample.row(band * kBandRows));
  }
  return sample;
}

// Searching a sample first leaves the whole image about two trials.
SearchStart rehearse(ImageView image, const EncodeSettings& settings, const Target& target,
                     const Executor& executor) {
  const Image sample = sample_bands(image);
  if (sample.height() == 0) return {};
  const double scale = static_cast<double>(image.height) / sample.height();
  const Excess excess = [&](double position) {
    const Recipe recipe = choose_recipe(sample, settings, quality_at(position));
    const Frame frame(sample.size(), sample.channels(), recipe.subsampling);
    Encoded encoded = follow_recipe(
        recipe, frame, transform_on_demand(sample, frame, recipe.lightness()), executor);
    return excess_of(measure(std::move(encoded), sample, scale, target, executor), target);
  };
  return search_position(excess, {.narrowest = kNarrowestWithTrellis}, !has_floor(target));
}

// The trial nearest the goal on its right side, or else the nearest on its wrong side.
Trial search(ImageView image, Recipe recipe, const Target& target, SearchStart start,
             const Executor& executor) {
  const Frame frame(image.size(), image.channels, recipe.subsampling);
  const SpectrumSource spectra = transform_once(image, frame, recipe.lightness(), executor);
  const auto rank = [&](const Trial& trial) {
    const double margin = has_floor(target) ? excess_of(trial, target) : -excess_of(trial, target);
    return std::pair(margin < 0, std::abs(margin));
  };
  std::optional<Trial> best;
  std::optional<TooFine> too_fine;
  const Excess excess = [&](double position) {
    recipe.quality = quality_at(position);
    Trial trial =
        measure(follow_recipe(recipe, frame, spectra, executor), image, 1, target, executor);
    const double result = excess_of(trial, target);
    const double miss = has_floor(target) ? result - 0.5 : result + 0.5;
    if (miss > 0.5 && (!too_fine || position < too_fine->position)) {
      const SourceInfo coded = describe_source(trial.encoded.stream, Orientation::kUpright).value();
      too_fine = {position, miss, coded.quantization.value().tables};
    }
    if (!best || rank(trial) < rank(*best)) best = std::move(trial);
    return result;
  };
  const bool has_trellis = recipe.effort != Effort::kFast;
  start.narrowest = has_trellis ? kNarrowestWithTrellis : SearchStart().narrowest;
  const double end = search_position(excess, start, !has_floor(target)).position;

  // Steps are whole numbers, so the result can jump over the goal. The trellis bridges the gap.
  if (has_trellis && too_fine && end > 0 && rank(*best) > std::pair(false, 1.0)) {
    recipe.held_steps = too_fine->steps;
    const double position = std::max(0.0, too_fine->position - too_fine->miss / kTrellisSlope);
    search_position(excess, {position, kTrellisSlope}, !has_floor(target));
  }
  return std::move(*best);
}

// Rounded down, so that asking for it succeeds.
std::string decimal_floor(double value, int places) {
  const double unit = std::pow(10, places);
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.*f", places, std::floor(value * unit) / unit);
  return text.data();
}

// Names each bound that the trial misses, with the value that it does meet. Empty if none.
std::string nearest_values(const Trial& trial, const Target& target) {
  std::string values;
  const auto add = [&](const std::string& value) {
    values += (values.empty() ? "" : " and ") + value;
  };
  if (trial.psnr < target.min_psnr.value_or(0)) add("min_psnr=" + decimal_floor(trial.psnr, 2));
  if (trial.ssim < target.min_ssim.value_or(-1)) add("min_ssim=" + decimal_floor(trial.ssim, 5));
  if (target.max_bytes && trial.bytes > static_cast<double>(*target.max_bytes)) {
    add("max_bytes=" + decimal_floor(trial.bytes, 0));
  }
  return values;
}

}  // namespace

Encoded encode_to_target(ImageView image, const EncodeSettings& settings, const Target& target,
                         const Executor& executor) {
  if (!has_floor(target) && !target.max_bytes) throw invalid_option("The target has no bound.");
  if (target.min_ssim && std::min(image.width, image.height) < 11) {
    throw invalid_option("min_ssim needs an image of at least 11 pixels a side. Use min_psnr.");
  }
  const SearchStart start = rehearse(image, settings, target, executor);
  const Recipe recipe = choose_recipe(image, settings, quality_at(start.position));
  Trial best = search(image, recipe, target, start, executor);

  // The subsampling was chosen for a guessed quality. At an end of the scale another may do more.
  if (!nearest_values(best, target).empty()) {
    const double end = has_floor(target) ? 1 : 0;
    const Recipe other = choose_recipe(image, settings, quality_at(end));
    if (other.subsampling != recipe.subsampling &&
        (!has_floor(target) || excess_of(best, target) < 0)) {
      best = search(image, other, target, {end, start.slope}, executor);
    }
  }
  // A floor's tolerance mustn't be what breaks the byte limit.
  if (has_floor(target) && excess_of(best, target) >= 0 && !nearest_values(best, target).empty()) {
    const Target limit = {.max_bytes = target.max_bytes, .added_bytes = target.added_bytes};
    Trial fitted =
        measure(search(image, recipe, limit, start, executor).encoded, image, 1, target, executor);
    if (nearest_values(fitted, target).empty()) best = std::move(fitted);
  }

  const std::string nearest = nearest_values(best, target);
  if (nearest.empty()) return std::move(best.encoded);
  throw Error(ErrorKind::kUnprocessable, "target_unreachable",
              "No quality meets the target. The nearest that can be met is " + nearest + ".");
}

size_t target_memory(Size size, int channels, const EncodeSettings& settings, size_t threads) {
  EncodeSettings finest = settings;
  finest.quality = 100;
  const Frame frame(size, channels, finest_subsampling(settings));
  return stored_spectra_bytes(frame) + encode_memory(size, channels, finest, threads) +
         review_memory(size, channels, /*progressive=*/false);
}

}  // namespace tessera::jpeg
