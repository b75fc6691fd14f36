#include "codec/search/search.h"

#include <algorithm>
#include <cmath>

namespace tessera::search {
namespace {

constexpr double kNarrowestInRehearsal = 0.02;
constexpr double kRefinedSlope = 100;  // of the excess

struct Trial {
  Encoding encoding;
  Standing standing;
};

// The coarsest trial that was past the goal.
struct TooFine {
  double position = 0;
  double miss = 0;
  std::any choices;
};

// Evenly spaced bands, on the block grid. Empty if the image is too small to gain from them.
Image sample_bands(ImageView image, int band_rows) {
  constexpr int kFewestBands = 4;
  constexpr int kMostRows = 256;
  const int whole_bands = image.height / band_rows;
  const int bands = std::min(whole_bands / 8, kMostRows / band_rows);
  if (bands < kFewestBands) return {};
  Image sample({image.width, bands * band_rows}, image.channels);
  for (int band = 0; band < bands; ++band) {
    const int top = (2 * band + 1) * whole_bands / (2 * bands) * band_rows;
    std::copy_n(image.row(top), image.row_bytes() * band_rows, sample.row(band * band_rows));
  }
  return sample;
}

class Search {
 public:
  Search(ImageView original, const Encoder& encoder, const Target& target, const Executor& executor)
      : original_(original), encoder_(encoder), target_(target), executor_(executor) {}

  // Searching a sample first leaves the whole image about two trials.
  SearchStart rehearse() const {
    const Image sample =
        encoder_.encode_sample ? sample_bands(original_, sample_band_rows(target_)) : Image();
    SearchStart start = first_guess(target_);
    if (sample.height() == 0) return start;
    start.narrowest = kNarrowestInRehearsal;
    const Excess excess = [&](double position) {
      return excess_of(measure(encoder_.encode_sample(sample, position), sample), target_);
    };
    return search_position(excess, start, !target_.has_floor());
  }

  // The trial nearest the goal on its right side, or else the nearest on its wrong side.
  Trial climb(const Ladder& ladder, SearchStart start) const {
    const bool from_below = !target_.has_floor();
    std::optional<Trial> best;
    std::optional<TooFine> too_fine;
    const Excess excess = [&](double position) {
      Trial trial = {ladder.encode(position), {}};
      trial.standing = measure(trial.encoding.stream, original_);
      const double result = excess_of(trial.standing, target_);
      const double miss = from_below ? result + 0.5 : result - 0.5;
      if (miss > 0.5 && (!too_fine || position < too_fine->position)) {
        too_fine = {position, miss, trial.encoding.choices};
      }
      if (!best || rank(trial) < rank(*best)) best = std::move(trial);
      return result;
    };
    start.narrowest = ladder.narrowest;
    const double end = search_position(excess, start, from_below).position;
    if (ladder.refine_from && too_fine && end > 0 && rank(*best) > std::pair(false, 1.0)) {
      ladder.refine_from(too_fine->choices);
      const double position = std::max(0.0, too_fine->position - too_fine->miss / kRefinedSlope);
      search_position(excess, {position, kRefinedSlope}, from_below);
    }
    return std::move(*best);
  }

  // Measures only what the target bounds. `image` is the original, or a sample that stands for it.
  Standing measure(ByteSpan stream, ImageView image) const {
    const double scale = static_cast<double>(original_.height) / image.height;
    const bool is_whole = image.height == original_.height;
    const size_t added = is_whole && encoder_.adds_metadata ? 0 : target_.added_bytes;
    Standing standing = {static_cast<double>(stream.size()) * scale + added, {}};
    if (!target_.has_floor()) return standing;
    if (encoder_.scores && is_whole) return {standing.bytes, encoder_.scores(stream, target_)};
    const int seam_rows = scale > 1 && target_.floors.size() == 1 ? sample_band_rows(target_) : 0;
    std::vector<std::unique_ptr<Meter>> meters;
    meters.reserve(target_.floors.size());
    for (const Floor& floor : target_.floors)
      meters.push_back(floor.metric->meter(image, seam_rows));
    encoder_.decode(stream, [&](ImageView rows) {
      for (const auto& meter : meters) meter->add_rows(rows, executor_);
    });
    for (const auto& meter : meters) standing.scores.push_back(meter->score());
    return standing;
  }

 private:
  std::pair<bool, double> rank(const Trial& trial) const {
    const double excess = excess_of(trial.standing, target_);
    return {target_.has_floor() ? excess < 0 : excess > 0, std::abs(excess)};
  }

  ImageView original_;
  const Encoder& encoder_;
  const Target& target_;
  const Executor& executor_;
};

}  // namespace

Found find_encoding(ImageView original, const Encoder& encoder, const Target& target,
                    const Executor& executor) {
  check_measurable(target, original.size());
  const Search search(original, encoder, target, executor);
  const SearchStart start = search.rehearse();
  Ladder ladder = encoder.ladder_near(start.position);
  Trial best = search.climb(ladder, start);
  const auto misses = [&](const Trial& trial) {
    return shortfall_of(trial.standing, target).has_value();
  };
  const auto meets_floors = [&] {
    return target.has_floor() && excess_of(best.standing, target) >= 0;
  };

  // The ladder was chosen for a guessed position. At an end of the scale another may do more.
  if (misses(best) && !meets_floors()) {
    const double end = target.has_floor() ? 1 : 0;
    const int tried = ladder.form;
    ladder = encoder.ladder_near(end);
    if (ladder.form != tried) best = search.climb(ladder, {end, start.slope});
  }
  // A floor's tolerance mustn't be what breaks the byte limit.
  if (misses(best) && meets_floors()) {
    const Target limit = {.max_bytes = target.max_bytes, .added_bytes = target.added_bytes};
    ladder = encoder.ladder_near(start.position);
    Trial fitted = Search(original, encoder, limit, executor).climb(ladder, start);
    fitted.standing = search.measure(fitted.encoding.stream, original);
    if (!misses(fitted)) best = std::move(fitted);
  }
  return {std::move(best.encoding), shortfall_of(best.standing, target)};
}

}  // namespace tessera::search
