#include "tools/fit_model/model_source.h"

#include <cstdio>

namespace tessera::fit {
namespace {

std::string literal(float value) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.3fF", value);
  return text.data();
}

template <size_t kSize>
std::string literal(const std::array<float, kSize>& values) {
  std::string text;
  for (const float value : values) text += (text.empty() ? "{" : ", ") + literal(value);
  return text + "}";
}

template <typename Value>
std::string field(const std::string& name, const Value& value) {
  return "." + name + " = " + literal(value) + ",\n";
}

std::string network_source(const jpeg::MaskingNetwork& network) {
  return ".network = {\n" + field("inputs", network.inputs) +
         field("thresholds", network.thresholds) + field("outputs", network.outputs) +
         field("offsets", network.offsets) + "},\n";
}

std::string channel_source(const jpeg::ChannelModel& channel) {
  return "{\n" + field("steps", channel.steps) + field("growth", channel.growth) +
         field("diagonal", channel.diagonal) + field("vertical", channel.vertical) +
         field("busy_tilt", channel.busy_tilt) + field("busy_shift", channel.busy_shift) +
         field("following", channel.following) + field("dc_pull", channel.dc_pull) +
         field("worth", channel.worth) + field("worth_growth", channel.worth_growth) +
         field("keep_bonus", channel.keep_bonus) + field("low_masking", channel.low_masking) +
         field("high_masking", channel.high_masking) + field("centring", channel.centring) +
         field("snap_offset", channel.snap_offset) + field("by_axis", channel.by_axis) +
         field("gain", channel.gain) + field("dc_following", channel.dc_following) +
         field("dc_worth", channel.dc_worth) + field("source_steps", channel.source_steps) +
         field("source_worth", channel.source_worth) + field("folding", channel.folding) +
         field("light_keeping", channel.light_keeping) + field("smoothing", channel.smoothing) +
         field("smoothing_reach", channel.smoothing_reach) + network_source(channel.network) +
         "};\n\n";
}

std::string exposure_source(const jpeg::ExposureModel& exposure) {
  return ".exposure = {\n" + field("least_detail", exposure.least_detail) +
         field("power", exposure.power) + field("level", exposure.level) +
         field("edge_level", exposure.edge_level) + field("shares", exposure.shares) + "},\n";
}

}  // namespace

std::string model_source(const jpeg::PerceptualModel& model) {
  return "// Written by tools/fit_model; docs/perceptual-model.md says how.\n"
         "#include \"codec/jpeg/perceptual/model.h\"\n\n"
         "namespace tessera::jpeg {\nnamespace {\n\n"
         "constexpr ChannelModel kLuma = " +
         channel_source(model.channels[0]) +
         "constexpr ChannelModel kCb = " + channel_source(model.channels[1]) +
         "constexpr ChannelModel kCr = " + channel_source(model.channels[2]) +
         "}  // namespace\n\n"
         "const PerceptualModel kFittedModel = {\n.channels = {kLuma, kCb, kCr},\n" +
         field("lightness",
               std::array{model.lightness.red, model.lightness.blue, model.lightness.pedestal}) +
         field("sharpening", model.sharpening) +
         field("source_sharpening", model.source_sharpening) +
         field("full_chroma_step", model.full_chroma_step) +
         field("full_chroma_threshold", model.full_chroma_threshold) +
         field("calibration", model.calibration) + field("cb_from_cr", model.cb_from_cr) +
         exposure_source(model.exposure) + "};\n\n}  // namespace tessera::jpeg\n";
}

}  // namespace tessera::fit
