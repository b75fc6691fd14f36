#include "api/report.h"

#include <algorithm>
#include <cstdio>

#include "api/base64.h"
#include "api/json.h"
#include "api/wording.h"

namespace tessera::api {
namespace {

// Proxies commonly allow 4 KB for all of a reply's headers.
constexpr size_t kHeaderBytes = 1950;
constexpr size_t kFullHeaderBytes = 3500;

void add_size(json::object& out, Size size, size_t bytes) {
  out["width"] = size.width;
  out["height"] = size.height;
  out["bytes"] = bytes;
}

json::object input_json(const InputReport& input) {
  json::object out;
  out["format"] = input.format;
  add_size(out, input.size, input.bytes);
  return out;
}

json::object output_json(const OutputReport& output) {
  json::object out;
  out["codec"] = output.codec;
  add_size(out, output.size, output.bytes);
  out["channels"] = output.channels;
  for (const auto& detail : output.details) {
    std::visit([&](const auto& value) { out[detail.first] = value; }, detail.second);
  }
  return out;
}

json::object cross_check_json(const CrossCheck& check) {
  json::object out;
  out["reference"] = check.reference;
  out["ok"] = check.ok;
  out["max_difference"] = check.max_difference;
  return out;
}

json::object counts_json(const BitCounts& counts) {
  json::object out;
  for (const auto& [name, count] : counts) out[name] = count;
  return out;
}

json::object bits_json(const BitsReport& bits, size_t stream_bytes) {
  json::object out = counts_json(bits.shared);
  json::object& channels = out["channels"].emplace_object();
  for (const auto& [name, counts] : bits.channels) channels[name] = counts_json(counts);
  out["total"] = 8 * stream_bytes;
  return out;
}

json::object placeholder_json(const Placeholder& placeholder) {
  Bytes hash;
  append_base64(hash, placeholder.thumbhash);
  const auto [red, green, blue] = placeholder.colour;
  std::array<char, 7> colour{};
  std::snprintf(colour.data(), colour.size(), "%02x%02x%02x", red, green, blue);
  json::object out;
  out["thumbhash"] = std::string(as_text(hash));
  out["colour"] = colour.data();
  return out;
}

json::object timing_json(const Timing& timing) {
  json::object out;
  out["queue"] = rounded(timing.queue, 3);
  out["decode"] = rounded(timing.decode, 3);
  out["encode"] = rounded(timing.encode, 3);
  out["verify"] = rounded(timing.verify, 3);
  out["total"] = rounded(timing.total(), 3);
  return out;
}

json::value report_json(const Report& report) {
  const auto bytes = static_cast<double>(report.output.bytes);
  const auto pixels = static_cast<double>(report.output.size.pixels());
  json::object out;
  out["input"] = input_json(report.input);
  out["output"] = output_json(report.output);
  out["ratio"] = rounded(static_cast<double>(report.input.bytes) / bytes, 6);
  out["raw_ratio"] = rounded(pixels * report.output.channels / bytes, 6);
  out["bits_per_pixel"] = rounded(8 * bytes / pixels, 6);
  if (report.fidelity) out["fidelity"] = fidelity_json(*report.fidelity);
  if (report.cross_check) out["crosscheck"] = cross_check_json(*report.cross_check);
  if (report.bits) out["bits"] = bits_json(*report.bits, report.output.bytes);
  if (report.placeholder) out["placeholder"] = placeholder_json(*report.placeholder);
  out["timing_ms"] = timing_json(report.timing);
  out["warnings"] = warnings_json(report.warnings);
  return out;
}

// The first warning of each code, with at most `longest` bytes of its detail.
Warnings abridged(const Warnings& warnings, size_t longest) {
  Warnings out;
  for (const Warning& warning : warnings) {
    if (std::ranges::find(out, warning.code, &Warning::code) != out.end()) continue;
    const bool fits = warning.detail.size() <= longest;
    out.push_back(
        {warning.code, fits ? warning.detail : warning.detail.substr(0, longest) + "..."});
  }
  return out;
}

// Shortens the value's `warnings`, which are `whole`, until its text is within the limit.
std::string header_text(json::value value, const Warnings& whole, size_t limit) {
  std::string text = to_text(value);
  json::array& warnings = value.at("warnings").as_array();
  for (size_t longest = 256; text.size() > limit && !warnings.empty(); longest /= 2) {
    if (longest > 0) {
      warnings = warnings_json(abridged(whole, longest));
    } else {
      warnings.pop_back();
    }
    text = to_text(value);
  }
  return text;
}

}  // namespace

void complete_report(Report& report, const Warnings& of_request, double queue_ms) {
  report.timing.queue = queue_ms;
  report.warnings = in_option_terms(std::move(report.warnings));
  report.warnings.insert(report.warnings.end(), of_request.begin(), of_request.end());
}

std::string report_text(const Report& report) { return to_text(report_json(report)); }

std::string report_header(const Report& report) {
  return header_text(report_json(report), report.warnings,
                     report.bits ? kFullHeaderBytes : kHeaderBytes);
}

std::string warnings_header(const Warnings& warnings) {
  json::object out;
  out["warnings"] = warnings_json(warnings);
  return header_text(std::move(out), warnings, kHeaderBytes);
}

}  // namespace tessera::api
