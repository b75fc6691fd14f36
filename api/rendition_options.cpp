#include "api/rendition_options.h"

#include <algorithm>
#include <charconv>

#include "api/compress_options.h"
#include "api/spelling.h"
#include "tessera/tessera.h"

namespace tessera::api {
namespace {

constexpr size_t kMostRenditions = 8;

std::optional<int> side_from(std::string_view text) {
  int side = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, side).ptr != end || side < 1 || side > kLongestSide) {
    return std::nullopt;
  }
  return side;
}

// "full", "256" for 256x256, or "1920x1080".
std::optional<Size> bounds_from(std::string_view text) {
  if (text == "full") return Size();
  const auto sides = split(text, 'x');
  const auto width = side_from(sides.front());
  const auto height = side_from(sides.back());
  if (sides.size() > 2 || !width || !height) return std::nullopt;
  return Size{*width, *height};
}

bool are_sizes(std::string_view text) {
  const auto sizes = split(text, ',');
  return sizes.size() <= kMostRenditions && std::ranges::all_of(sizes, [&](std::string_view size) {
           return bounds_from(size) && std::ranges::count(sizes, size) == 1;
         });
}

constexpr auto kSizes = text_option(
    "sizes", "up to 8 different sizes with commas between, each like 256, 1920x1080 or full",
    are_sizes, "256,1440,full", "The bounds of each rendition. One number bounds both sides.");

enum class Packing { kMultipart, kForm };

constexpr auto kPacking = choice_option<Packing>(
    "response", "multipart|form", "multipart",
    "multipart/mixed, or multipart/form-data with a file for each name and a report field.");

void check_name(std::string_view name) {
  constexpr size_t kLongestName = 40;
  if (name == "report")
    throw invalid_option(
        "A rendition can't be called report, which is the name of the reply's own field.");
  if (name.empty() || name.size() > kLongestName ||
      lower_case(name).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") !=
          std::string::npos) {
    throw invalid_option(
        "A rendition's name has 1 to 40 letters, digits, hyphens and underscores, so it can't be " +
        in_quotes(name) + ".");
  }
}

struct Groups {
  Parameters shared;
  std::vector<std::pair<std::string, Parameters>> named;  // in the order first mentioned
};

Groups group_by_name(const Parameters& parameters) {
  Groups groups;
  for (const auto& [written, value] : parameters) {
    const size_t dot = written.rfind('.');
    if (dot == std::string::npos) {
      groups.shared.emplace_back(written, value);
      continue;
    }
    const std::string name(trimmed(std::string_view(written).substr(0, dot)));
    check_name(name);
    auto group =
        std::ranges::find_if(groups.named, [&](const auto& other) { return other.first == name; });
    if (group == groups.named.end()) {
      if (groups.named.size() == kMostRenditions)
        throw invalid_option("A request can name at most 8 renditions.");
      group = groups.named.insert(group, {name, {}});
    }
    group->second.emplace_back(written.substr(dot + 1), value);
  }
  return groups;
}

// Its own options win over the shared ones.
Settings named_settings(const std::string& name, Parameters own, const Parameters& shared,
                        const ImageLimits& limits) try {
  const OptionList known = settings_options();
  const Options given(own, known);
  for (const auto& parameter : shared) {
    const Option* option = find_option(parameter.first, known);
    if (option != nullptr && !given.has(*option)) own.push_back(parameter);
  }
  return checked_settings(Options(own, known), limits);
} catch (const Error& error) {
  throw Error(error.kind(), error.code(), "For the rendition " + name + ": " + error.what());
}

std::vector<Rendition> by_sizes(const Options& options, const ImageLimits& limits) {
  options.refuse({&kWidth, &kHeight}, "sizes, or with no named rendition such as thumb.width=250");
  const std::string sizes = options.get(kSizes);
  std::vector<Rendition> renditions;
  for (const std::string_view size : split(sizes, ',')) {
    const Size bounds = bounds_from(size).value();
    Settings settings = checked_settings(options, limits);
    settings.width = bounds.width;
    settings.height = bounds.height;
    check_settings(settings);
    renditions.push_back({std::string(size), std::move(settings)});
  }
  return renditions;
}

}  // namespace

OptionList rendition_options() { return join({{&kSizes}, settings_options(), {&kPacking}}); }

RenditionRequest rendition_request(const Parameters& parameters, const ImageLimits& limits) {
  const Groups groups = group_by_name(parameters);
  const Options shared(groups.shared, rendition_options());
  RenditionRequest request = {{}, shared.get(kPacking) == Packing::kForm};
  if (groups.named.empty()) {
    request.renditions = by_sizes(shared, limits);
  } else {
    shared.refuse({&kSizes}, "named renditions");
  }
  for (const auto& [name, own] : groups.named)
    request.renditions.push_back({name, named_settings(name, own, groups.shared, limits)});
  return request;
}

}  // namespace tessera::api
