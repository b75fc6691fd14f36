#include "api/accept.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <tuple>

#include "api/option.h"
#include "api/spelling.h"

namespace tessera::api {
namespace {

// Splits off what comes before the first `separator` that isn't within quotes.
std::string_view take_part(std::string_view& rest, char separator) {
  size_t end = 0;
  for (bool quoted = false; end < rest.size() && (quoted || rest[end] != separator); ++end) {
    if (rest[end] == '"') quoted = !quoted;
    if (quoted && rest[end] == '\\') ++end;
  }
  const std::string_view part = rest.substr(0, end);
  rest.remove_prefix(std::min(end + 1, rest.size()));
  return trimmed(part);
}

// Absent if the q-value isn't one.
std::optional<double> weight_in(std::string_view parameters) {
  while (!parameters.empty()) {
    std::string_view parameter = take_part(parameters, ';');
    if (take_part(parameter, '=') != "q") continue;
    const std::string_view text = trimmed(parameter);
    double weight = -1;
    const auto parsed = std::from_chars(text.data(), text.data() + text.size(), weight);
    if (parsed.ptr == text.data() + text.size() && weight >= 0 && weight <= 1) return weight;
    return std::nullopt;
  }
  return 1;
}

std::optional<double> weight_of(std::string_view range, std::string_view header) {
  while (!header.empty()) {
    std::string_view element = take_part(header, ',');
    if (take_part(element, ';') != range) continue;
    if (const std::optional<double> weight = weight_in(element)) return weight;
  }
  return std::nullopt;
}

}  // namespace

std::vector<std::string> codecs_accepted_by(std::string_view header) {
  enum Standing { kWanted, kUnnamed, kRefused };
  // Of two that are wanted as much, the smaller file wins. Of the others, the more widely shown.
  constexpr std::array<std::pair<std::string_view, int>, 4> kBySizeWithReach = {
      {{"avif", 1}, {"webp", 2}, {"jpeg", 4}, {"png", 3}}};
  const std::string lower = lower_case(header);
  std::optional<double> wildcard = weight_of("image/*", lower);
  if (!wildcard) wildcard = weight_of("*/*", lower);

  std::vector<std::tuple<Standing, double, std::string_view>> ranked;
  for (const auto& [codec, reach] : kBySizeWithReach) {
    const std::optional<double> named = weight_of("image/" + std::string(codec), lower);
    const std::optional<double> weight = named ? named : wildcard;
    if (weight > 0 && (named || codec == "jpeg")) {
      ranked.emplace_back(kWanted, -*weight, codec);
    } else {
      ranked.emplace_back(weight == 0 ? kRefused : kUnnamed, -reach, codec);
    }
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) {
    return std::pair(std::get<0>(entry), std::get<1>(entry));
  });
  std::vector<std::string> codecs;
  codecs.reserve(ranked.size());
  for (const auto& entry : ranked) codecs.emplace_back(std::get<2>(entry));
  return codecs;
}

bool follow_accept(std::string_view header, Settings& settings) {
  if (settings.codec != kAutoCodec) return false;
  settings.preferred_codecs = codecs_accepted_by(header);
  return true;
}

}  // namespace tessera::api
