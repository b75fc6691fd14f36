#include "api/framing_options.h"

#include <array>
#include <charconv>

namespace tessera::api {
namespace {

// With commas between.
template <typename Number, size_t kCount>
std::optional<std::array<Number, kCount>> numbers_in(std::string_view text) {
  const auto parts = split(text, ',');
  if (parts.size() != kCount) return {};
  std::array<Number, kCount> numbers{};
  for (size_t i = 0; i < kCount; ++i) {
    const char* end = parts[i].data() + parts[i].size();
    const auto [stop, error] = std::from_chars(parts[i].data(), end, numbers[i]);
    if (error != std::errc() || stop != end) return {};
  }
  return numbers;
}

std::optional<Crop> crop_from(std::string_view text) {
  const auto numbers = numbers_in<int, 4>(text);
  if (!numbers) return {};
  const auto [left, top, width, height] = *numbers;
  if (left < 0 || top < 0 || width < 1 || height < 1) return {};
  return Crop{left, top, width, height};
}

std::optional<Point> point_from(std::string_view text) {
  const auto numbers = numbers_in<double, 2>(text);
  if (!numbers) return {};
  const auto [x, y] = *numbers;
  return x >= 0 && x <= 1 && y >= 0 && y <= 1 ? std::optional(Point{x, y}) : std::nullopt;
}

bool is_crop(std::string_view text) { return crop_from(text).has_value(); }
bool is_focus(std::string_view text) { return text == "auto" || point_from(text); }

constexpr auto kOrientation = ranged_option(
    "orientation", 1, 8, "", "An EXIF orientation to use in place of the file's own.");
constexpr auto kCrop =
    text_option("crop", "left,top,width,height in whole pixels, such as 100,0,800,600", is_crop, "",
                "The part of the upright image to keep, before rotate, flip and resizing.");
constexpr auto kRotate =
    choice_option<int>("rotate", "0|90|180|270", "0", "Degrees to turn the image clockwise.");
constexpr auto kFlip =
    choice_option<Flip>("flip", "none|horizontal|vertical", "none",
                        "Mirror the image, after rotate. horizontal swaps left and right.");
constexpr auto kFocus = text_option(
    "focus", "auto, or two shares from 0 to 1 across and down, such as 0.5,0.3", is_focus,
    "0.5,0.5", "What fit=cover keeps in view. auto finds tagged faces, or else the detail.");

}  // namespace

OptionList framing_options() { return {&kFocus, &kOrientation, &kCrop, &kRotate, &kFlip}; }

void add_framing(const Options& options, Settings& settings) {
  if (const auto orientation = options.find(kOrientation))
    settings.orientation = static_cast<Orientation>(*orientation);
  if (const auto crop = options.find(kCrop)) settings.crop = crop_from(*crop);
  settings.rotate = 90 * options.get(kRotate);
  settings.flip = options.get(kFlip);
  const auto focus = point_from(options.get(kFocus));
  settings.focus = focus.value_or(Point());
  settings.auto_focus = !focus;
}

}  // namespace tessera::api
