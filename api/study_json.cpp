#include "api/study_json.h"

#include "api/compress_options.h"
#include "api/json.h"
#include "api/wording.h"

namespace tessera::api {
namespace {

using inspection::ComparedRun;
using inspection::Comparison;

Reply json_reply(json::object body, const Warnings& warnings) {
  body["warnings"] = warnings_json(in_option_terms(warnings));
  const std::string text = to_text(std::move(body)) + '\n';
  return {"application/json", {text.begin(), text.end()}, {}, warnings};
}

// As compress takes them.
json::object options_json(const study::Settings& settings) {
  json::object out;
  for (const auto& [name, value] : settings.values) {
    if (const auto* text = std::get_if<std::string>(&value)) {
      out[name] = *text;
    } else if (knob_option(name).type == OptionType::kInteger) {
      out[name] = static_cast<int64_t>(std::get<double>(value));
    } else {
      out[name] = std::get<double>(value);
    }
  }
  return out;
}

json::object run_json(const ComparedRun& run, const Comparison& comparison) {
  const auto bytes = static_cast<double>(run.bytes);
  json::object out;
  out["codec"] = run.codec;
  out["options"] = options_json(run.settings);
  json::object details;
  for (const auto& fact : run.facts) {
    std::visit([&](const auto& value) { details[fact.first] = value; }, fact.second);
  }
  out["details"] = std::move(details);
  out["bytes"] = run.bytes;
  out["ratio"] = rounded(static_cast<double>(comparison.input.bytes) / bytes, 6);
  out["raw_ratio"] = rounded(static_cast<double>(comparison.shape.samples()) / bytes, 6);
  out["bits_per_pixel"] =
      rounded(8 * bytes / static_cast<double>(comparison.shape.size.pixels()), 6);
  if (run.fidelity) out["fidelity"] = fidelity_json(*run.fidelity);
  json::object& timing = out["timing_ms"].emplace_object();
  timing["shared"] = rounded(run.shared_ms, 3);
  timing["encode"] = rounded(run.encode_ms, 3);
  timing["decode"] = rounded(run.decode_ms, 3);
  return out;
}

json::object size_json(Size size) {
  json::object out;
  out["width"] = size.width;
  out["height"] = size.height;
  return out;
}

json::array rows_json(const std::array<int, 64>& block) {
  json::array rows;
  for (size_t i = 0; i < 64; i += 8) rows.push_back(json::array(&block[i], &block[i] + 8));
  return rows;
}

json::array rows_json(const std::array<double, 64>& block) {
  json::array rows(8, json::array());
  for (size_t i = 0; i < 64; ++i) rows[i / 8].as_array().push_back(rounded(block[i], 2));
  return rows;
}

}  // namespace

Reply comparison_reply(const Comparison& comparison) {
  json::object input = size_json(comparison.input.size);
  input["format"] = comparison.input.format;
  input["bytes"] = comparison.input.bytes;
  json::object image = size_json(comparison.shape.size);
  image["channels"] = comparison.shape.channels;
  json::object out;
  out["input"] = std::move(input);
  out["image"] = std::move(image);
  json::array& results = out["results"].emplace_array();
  for (const ComparedRun& run : comparison.runs) results.push_back(run_json(run, comparison));
  json::object& timing = out["timing_ms"].emplace_object();
  timing["queue"] = rounded(comparison.timing.queue, 3);
  timing["decode"] = rounded(comparison.timing.decode, 3);
  timing["encode"] = rounded(comparison.timing.encode, 3);
  timing["verify"] = rounded(comparison.timing.verify, 3);
  timing["total"] = rounded(comparison.timing.total(), 3);
  return json_reply(std::move(out), comparison.warnings);
}

Reply block_trace_reply(const inspection::TracedBlock& block) {
  const auto& [trace, warnings] = block;
  json::object out;
  out["left"] = trace.left;
  out["top"] = trace.top;
  out["pixels"] = rows_json(trace.pixels);
  out["dct"] = rows_json(trace.dct);
  out["steps"] = rows_json(trace.steps);
  out["quantized"] = rows_json(trace.quantized);
  out["zigzag"] = json::array(trace.zigzag.data(), trace.zigzag.data() + trace.zigzag.size());
  std::string bits;
  json::array& symbols = out["symbols"].emplace_array();
  for (const TracedSymbol& symbol : trace.symbols) {
    json::object& entry = symbols.emplace_back(nullptr).emplace_object();
    entry["kind"] = symbol.kind;
    entry["run"] = symbol.run;
    entry["size"] = symbol.size;
    entry["value"] = symbol.value;
    entry["code"] = symbol.code;
    entry["amplitude"] = symbol.amplitude;
    bits.append(symbol.code).append(symbol.amplitude);
  }
  out["bits"] = bits;
  out["bit_count"] = bits.size();
  out["dequantized"] = rows_json(trace.dequantized);
  out["decoded"] = rows_json(trace.decoded);
  return json_reply(std::move(out), warnings);
}

Reply eigenvalues_reply(const inspection::Eigenvalues& eigenvalues) {
  const auto& [size, channels, warnings] = eigenvalues;
  json::object out = size_json(size);
  json::object& named = out["channels"].emplace_object();
  for (const inspection::ChannelEigenvalues& channel : channels) {
    json::array values;
    json::array shares;
    json::array cumulative;
    double sum = 0;
    for (const double value : channel.leading) {
      sum += value;
      values.push_back(rounded(value, 6));
      shares.push_back(rounded(value / channel.total, 9));
      cumulative.push_back(rounded(sum / channel.total, 9));
    }
    json::object& entry = named[channel.name].emplace_object();
    entry["total"] = rounded(channel.total, 6);
    entry["eigenvalues"] = std::move(values);
    entry["shares"] = std::move(shares);
    entry["cumulative"] = std::move(cumulative);
  }
  return json_reply(std::move(out), warnings);
}

}  // namespace tessera::api
