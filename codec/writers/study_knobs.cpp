#include "codec/writers/study_knobs.h"

#include <charconv>
#include <cmath>
#include "codec/base/error.h"
#include "codec/plan/given_settings.h"

namespace tessera::writers {
namespace {

using Value = std::variant<double, std::string>;

bool accepts(const study::Knob& knob, const Value& value) {
  if (knob.kind == study::Knob::Kind::kText) {
    return std::holds_alternative<std::string>(value) && knob.accepts(std::get<std::string>(value));
  }
  const double* number = std::get_if<double>(&value);
  return number != nullptr && *number >= knob.minimum && *number <= knob.maximum &&
         (knob.kind == study::Knob::Kind::kNumber || *number == std::floor(*number));
}

std::optional<Value> given_value(const study::Knob& knob, const Settings& settings) {
  if (knob.name == "quality" && settings.quality) return static_cast<double>(*settings.quality);
  const auto found = settings.knobs.find(knob.name);
  if (found == settings.knobs.end()) return std::nullopt;
  return found->second;
}

Value default_value(const study::Knob& knob) {
  if (knob.kind == study::Knob::Kind::kText) return std::string(knob.default_value);
  double number = 0;
  std::from_chars(knob.default_value.begin(), knob.default_value.end(), number);
  return number;
}

}  // namespace

study::Settings knobs_for(const study::Codec& codec, const Settings& settings) {
  study::Settings knobs;
  for (const study::Knob& knob : codec.knobs) {
    if (!knob.default_value.empty()) knobs.values[knob.name] = default_value(knob);
  }
  for (const study::Knob& knob : codec.knobs) {
    const std::optional<Value> value = given_value(knob, settings);
    if (!value) continue;
    const std::string name = "`" + std::string(knob.name) + "`";
    if (!accepts(knob, *value)) throw invalid_option(name + " doesn't take that value.");
    refuse_settings(settings, {knob.instead_of}, name);
    knobs.values.erase(knob.instead_of);
    knobs.values[knob.name] = *value;
  }
  return knobs;
}

}  // namespace tessera::writers
