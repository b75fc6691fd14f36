#include "codec/plan/framing.h"

#include <algorithm>
#include <cmath>

#include "codec/base/error.h"
#include "codec/image/moves.h"

namespace tessera {
namespace {

// Lanczos leaves the lower half of its band as it was, so a second halving hides the first resize.
constexpr double kHidingRatio = 2;

Orientation asked_turn(const Settings& settings) {
  using enum Orientation;
  constexpr std::array kRotations = {kUpright, kRotate90, kRotate180, kRotate270};
  constexpr std::array kFlips = {kUpright, kMirror, kFlip};
  return combined(kRotations.at(settings.rotate / 90),
                  kFlips.at(static_cast<size_t>(settings.flip)));
}

Region region_of(const Crop& crop, Size image) {
  if (crop.width > image.width - crop.left || crop.height > image.height - crop.top) {
    throw invalid_option("`crop` must lie inside the upright image, which is " +
                         std::to_string(image.width) + "x" + std::to_string(image.height) +
                         " pixels, but it reaches " +
                         std::to_string(int64_t{crop.left} + crop.width) + " across and " +
                         std::to_string(int64_t{crop.top} + crop.height) + " down.");
  }
  const double width = image.width, height = image.height;
  return {crop.left / width, crop.top / height, crop.width / width, crop.height / height};
}

bool holds(const Region& outer, const Region& inner) {
  constexpr double kRoundingError = 1e-9;
  const Region own = outer.to_own(inner);
  return std::min(own.left, own.top) > -kRoundingError &&
         std::max(own.left + own.width, own.top + own.height) < 1 + kRoundingError;
}

}  // namespace

void check_framing(const Settings& settings) {
  if (settings.rotate < 0 || settings.rotate > 270 || settings.rotate % 90 != 0)
    throw invalid_option("`rotate` must be 0, 90, 180 or 270.");
  const int orientation = static_cast<int>(settings.orientation.value_or(Orientation::kUpright));
  if (orientation < 1 || orientation > 8)
    throw invalid_option("`orientation` must be from 1 to 8.");
  const auto& crop = settings.crop;
  if (crop && (std::min(crop->left, crop->top) < 0 || std::min(crop->width, crop->height) < 1)) {
    throw invalid_option("`crop` needs a corner that isn't negative, and a size of at least 1x1.");
  }
  const auto is_share = [](double value) { return value >= 0 && value <= 1; };
  if (!is_share(settings.focus.x) || !is_share(settings.focus.y))
    throw invalid_option("`focus` must be two shares from 0 to 1.");
}

formats::Geometry plan_geometry(const formats::PhotoInfo& info, const Settings& settings) {
  const Orientation to_upright = settings.orientation.value_or(info.orientation);
  const Size upright = oriented_size(info.size, to_upright);
  const Crop crop = settings.crop.value_or(Crop{0, 0, upright.width, upright.height});
  const Orientation turn = asked_turn(settings);
  const Region kept = oriented_region(region_of(crop, upright), turn);
  const ResizePlan fitted =
      plan_resize(oriented_size({crop.width, crop.height}, turn), {settings.width, settings.height},
                  settings.fit, settings.focus);
  return {info.size,
          combined(to_upright, turn),
          Orientation::kUpright,
          {fitted.size, kept.to_whole(fitted.source), kept}};
}

bool seeks_focus(const formats::Geometry& geometry, const Settings& settings) {
  return settings.auto_focus && !holds(geometry.plan.source, geometry.plan.within);
}

std::optional<ResizePlan> shared_resize(std::span<const Framing> framings) {
  const Framing& finest = *std::ranges::max_element(
      framings, {}, [](const Framing& framing) { return framing.geometry.scale(); });
  const double scale = finest.geometry.scale();
  const auto own = finest.geometry.stored_plan();
  if (!own) return {};

  const auto follows_from_own = [&](const Framing& other) {
    const auto plan = other.geometry.stored_plan();
    if (!plan) return false;
    if (!other.seeks_focus && plan == own) return true;
    return kHidingRatio * other.geometry.scale() <= scale &&
           holds(own->source, other.seeks_focus ? plan->within : plan->source);
  };
  if (std::ranges::all_of(framings, follows_from_own)) return own;

  // A step between pays only if it saves most of the pixels.
  const double between = kHidingRatio * scale;
  if (between > 0.5) return {};
  const auto scaled = [&](int side) { return static_cast<int>(std::ceil(side * between)); };
  return ResizePlan{{scaled(finest.geometry.stored.width), scaled(finest.geometry.stored.height)},
                    {}};
}

}  // namespace tessera
