#include "codec/formats/gain_map/hdrgm.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "codec/formats/metadata/xmp.h"

namespace tessera::formats::gain_map {
namespace {

using metadata::XmlElement;
using metadata::ns::kGainMap;
using metadata::ns::kRdf;

// Each is one number, or a list with one for each channel.
struct Property {
  std::string_view name;
  double GainFormula::Channel::*field;
  double if_absent;
};

constexpr double kRequired = HUGE_VAL;  // which isn't sound

constexpr std::array kProperties = {
    Property{"GainMapMin", &GainFormula::Channel::least, 0},
    Property{"GainMapMax", &GainFormula::Channel::most, kRequired},
    Property{"Gamma", &GainFormula::Channel::gamma, 1},
    Property{"OffsetSDR", &GainFormula::Channel::sdr_offset, 1.0 / 64},
    Property{"OffsetHDR", &GainFormula::Channel::hdr_offset, 1.0 / 64},
};

double channel_value(XmlElement& xmp, const Property& property, size_t channel) {
  XmlElement* element = find_element(xmp, kGainMap, property.name);
  const XmlElement* list = element ? find_element(*element, kRdf, "Seq") : nullptr;
  if (list == nullptr || list->children.empty()) {
    return find_number(xmp, kGainMap, property.name).value_or(property.if_absent);
  }
  XmlElement one = {{}, {}, {list->children[std::min(channel, list->children.size() - 1)]}};
  return find_number(one, kRdf, "li").value_or(kRequired);
}

// Android's reader takes no exponent.
std::string fixed_point(double number) {
  std::array<char, 32> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), number, std::chars_format::fixed, 6).ptr};
}

}  // namespace

std::optional<Description> read_hdrgm(std::string_view packet) {
  auto xmp = metadata::parse_xml(packet);
  if (!xmp) return {};
  Description found;
  GainFormula& formula = found.formula;
  for (size_t c = 0; c < formula.channels.size(); ++c) {
    for (const Property& property : kProperties) {
      formula.channels[c].*property.field = channel_value(*xmp, property, c);
    }
  }
  formula.sdr_headroom = find_number(*xmp, kGainMap, "HDRCapacityMin").value_or(0);
  formula.hdr_headroom =
      find_number(*xmp, kGainMap, "HDRCapacityMax").value_or(formula.channels[1].most);
  const std::string* base_is_hdr = find_property(*xmp, kGainMap, "BaseRenditionIsHDR");
  found.base_is_hdr = base_is_hdr != nullptr && (*base_is_hdr == "True" || *base_is_hdr == "true");
  return is_sound(formula) ? std::optional(found) : std::nullopt;
}

std::string write_hdrgm(const GainFormula& formula) {
  XmlElement xmp = metadata::empty_xmp();
  set_property(xmp, kGainMap, "Version", "1.0");
  for (const Property& property : kProperties) {
    const auto value = [&](size_t c) { return fixed_point(formula.channels[c].*property.field); };
    if (value(0) == value(1) && value(1) == value(2)) {
      set_property(xmp, kGainMap, property.name, value(0));
      continue;
    }
    XmlElement list = {kRdf("Seq")};
    for (size_t c = 0; c < 3; ++c) list.children.push_back({kRdf("li"), {}, {}, value(c)});
    description_of(xmp).children.push_back({kGainMap(property.name), {}, {std::move(list)}});
  }
  set_property(xmp, kGainMap, "HDRCapacityMin", fixed_point(formula.sdr_headroom));
  set_property(xmp, kGainMap, "HDRCapacityMax", fixed_point(formula.hdr_headroom));
  set_property(xmp, kGainMap, "BaseRenditionIsHDR", "False");
  return write_xml(xmp);
}

}  // namespace tessera::formats::gain_map
