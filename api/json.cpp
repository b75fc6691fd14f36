#include "api/json.h"

#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>

namespace tessera::api {
namespace {

// Takes one character off the front. A byte that isn't part of valid UTF-8 gives U+FFFD.
char32_t take_code_point(std::string_view& text) {
  constexpr char32_t kReplacement = 0xFFFD;
  const auto lead = static_cast<uint8_t>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC0 || lead > 0xF4 || text.size() < more) return kReplacement;
  char32_t point = lead & (0x3F >> more);
  for (const char byte : text.substr(0, more)) {
    if ((byte & 0xC0) != 0x80) return kReplacement;
    point = point << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 3> kLeast = {0x80, 0x800, 0x10000};
  const bool surrogate = point >= 0xD800 && point <= 0xDFFF;
  if (point < kLeast[more - 1] || point > 0x10FFFF || surrogate) return kReplacement;
  text.remove_prefix(more);
  return point;
}

void append_escape(std::string& out, char32_t unit) {
  std::array<char, 12> escape{};
  std::snprintf(escape.data(), escape.size(), "\\u%04x", static_cast<unsigned>(unit));
  out += escape.data();
}

void append_string(std::string& out, std::string_view text) {
  out += '"';
  while (!text.empty()) {
    const char32_t point = take_code_point(text);
    if (point > 0xFFFF) {
      append_escape(out, 0xD800 + ((point - 0x10000) >> 10));
      append_escape(out, 0xDC00 + (point & 0x3FF));
    } else if (point < 0x20 || point > 0x7E) {
      append_escape(out, point);
    } else {
      if (point == '"' || point == '\\') out += '\\';
      out += static_cast<char>(point);
    }
  }
  out += '"';
}

// Always with a point or an exponent, so that a typed client sees one type for a field.
void append_double(std::string& out, double number) {
  if (!std::isfinite(number)) return void(out += "null");
  std::array<char, 32> digits{};
  const std::string_view text(digits.data(),
                              std::to_chars(digits.begin(), digits.end(), number).ptr);
  out += text;
  if (text.find_first_of(".e") == std::string_view::npos) out += ".0";
}

void append_value(std::string& out, const json::value& value) {
  const auto separate = [&] {
    if (out.back() != '[' && out.back() != '{') out += ',';
  };
  switch (value.kind()) {
    case json::kind::null:
      return void(out += "null");
    case json::kind::bool_:
      return void(out += value.get_bool() ? "true" : "false");
    case json::kind::int64:
      return void(out += std::to_string(value.get_int64()));
    case json::kind::uint64:
      return void(out += std::to_string(value.get_uint64()));
    case json::kind::double_:
      return append_double(out, value.get_double());
    case json::kind::string:
      return append_string(out, value.get_string());
    case json::kind::array:
      out += '[';
      for (const json::value& element : value.get_array()) {
        separate();
        append_value(out, element);
      }
      return void(out += ']');
    case json::kind::object:
      out += '{';
      for (const auto& member : value.get_object()) {
        separate();
        append_string(out, member.key());
        out += ':';
        append_value(out, member.value());
      }
      return void(out += '}');
  }
}

void add_changes(json::object& out, const metrics::Changes& changes) {
  out["snr"] = rounded(changes.snr, 4);
  out["changed"] = rounded(changes.changed, 6);
  out["mean_change"] = rounded(changes.mean_change, 4);
  out["max_change"] = rounded(changes.max_change, 4);
}

}  // namespace

std::string to_text(const json::value& value) {
  std::string text;
  append_value(text, value);
  return text;
}

json::value rounded(std::optional<double> number, int places) {
  if (!number) return nullptr;
  const double scale = std::pow(10.0, places);
  return std::round(*number * scale) / scale;
}

json::object fidelity_json(const metrics::Fidelity& fidelity) {
  json::object out;
  out["mse"] = rounded(fidelity.mse, 6);
  out["psnr"] = rounded(fidelity.psnr, 4);
  out["ssim"] = rounded(fidelity.ssim, 6);
  if (fidelity.score || fidelity.changes) out["score"] = rounded(fidelity.score, 4);
  if (fidelity.changes) add_changes(out, *fidelity.changes);
  if (fidelity.channels.empty()) return out;
  json::object& channels = out["channels"].emplace_object();
  for (const metrics::ChannelFidelity& channel : fidelity.channels) {
    json::object& entry = channels[channel.name].emplace_object();
    entry["mse"] = rounded(channel.mse, 6);
    entry["psnr"] = rounded(channel.psnr, 4);
    add_changes(entry, channel.changes);
  }
  return out;
}

json::array warnings_json(const Warnings& warnings) {
  json::array out;
  for (const Warning& warning : warnings) {
    json::object& entry = out.emplace_back(nullptr).emplace_object();
    entry["code"] = warning.code;
    entry["detail"] = warning.detail;
  }
  return out;
}

}  // namespace tessera::api
