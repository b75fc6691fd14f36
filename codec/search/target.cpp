#include "codec/search/target.h"

#include <cmath>
#include <cstdio>

namespace tessera::search {
namespace {

// A little inside the 3% that the contract promises.
constexpr double kByteTolerance = 0.028;

// The value is rounded down, so that asking for it succeeds.
std::string assignment(std::string_view setting, double value, int places) {
  const double unit = std::pow(10, places);
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.*f", places, std::floor(value * unit) / unit);
  return "`" + std::string(setting) + " = " + text.data() + "`";
}

}  // namespace

std::optional<Target> target_of(const Settings& settings) {
  Target target = {.max_bytes = settings.max_bytes};
  for (const Metric& metric : all_metrics()) {
    if (const auto least = settings.*metric.floor) target.floors.push_back({&metric, *least});
  }
  if (!target.max_bytes && !target.has_floor()) return std::nullopt;
  return target;
}

void check_measurable(const Target& target, Size size) {
  for (const Floor& floor : target.floors) {
    if (std::min(size.width, size.height) >= floor.metric->least_side) continue;
    throw invalid_option("`" + std::string(floor.metric->setting) +
                         "` needs an image of at least " +
                         std::to_string(floor.metric->least_side) +
                         " pixels a side, and this one is " + std::to_string(size.width) + "x" +
                         std::to_string(size.height) + ". Use `quality` or `min_psnr`.");
  }
}

SearchStart first_guess(const Target& target) {
  for (const Floor& floor : target.floors) {
    if (floor.metric->guess) return floor.metric->guess(floor.least);
  }
  return {};
}

int sample_band_rows(const Target& target) {
  int rows = Metric().band_rows;
  for (const Floor& floor : target.floors) rows = std::max(rows, floor.metric->band_rows);
  return rows;
}

size_t meters_memory(const Target& target, int width) {
  size_t bytes = 0;
  for (const Floor& floor : target.floors) bytes += floor.metric->meter_memory(width);
  return bytes;
}

double excess_of(const Standing& standing, const Target& target) {
  if (!target.has_floor()) {
    // Metadata doesn't shrink with the quality, so the picture's own share guides the search.
    const auto added = static_cast<double>(target.added_bytes);
    const double room = std::max(1.0, static_cast<double>(*target.max_bytes) - added);
    return std::log((standing.bytes - added) / room) / kByteTolerance;
  }
  double least = HUGE_VAL;
  for (size_t i = 0; i < target.floors.size(); ++i) {
    const Metric& metric = *target.floors[i].metric;
    const double over =
        metric.straightened(standing.scores[i]) - metric.straightened(target.floors[i].least);
    least = std::min(least, over / metric.tolerance(target.floors[i].least));
  }
  return least;
}

std::optional<Error> shortfall_of(const Standing& standing, const Target& target) {
  std::string values;
  const auto add = [&](const std::string& value) {
    values += (values.empty() ? "" : " and ") + value;
  };
  for (size_t i = target.floors.size(); i-- > 0;) {
    const Metric& metric = *target.floors[i].metric;
    if (standing.scores[i] >= target.floors[i].least) continue;
    add(assignment(metric.setting, standing.scores[i], metric.places));
  }
  if (target.max_bytes && standing.bytes > static_cast<double>(*target.max_bytes)) {
    add(assignment("max_bytes", standing.bytes, 0));
  }
  if (values.empty()) return std::nullopt;
  return Error(ErrorKind::kUnprocessable, "target_unreachable",
               "No quality meets the target. The nearest that can be met is " + values + ".");
}

}  // namespace tessera::search
