#include "codec/pipeline/plan.h"

#include <algorithm>
#include "codec/formats/metadata/policy.h"
#include "codec/pipeline/placeholder.h"
#include "codec/pipeline/writer_table.h"
#include "codec/plan/framing.h"

namespace tessera {
namespace {

formats::Conversion conversion_for(const writers::Carries& carries, const Settings& settings) {
  const bool hdr = settings.hdr == HdrPolicy::kKeep;
  const bool described =
      formats::keeps_descriptions(settings.metadata.value_or(MetadataPolicy::kKeep));
  const bool same_space = settings.colour == OutputColour::kKeep;
  return {carries.alpha, carries.bits, hdr && same_space && carries.hdr_samples,
          settings.background, hdr && described && carries.gain_map};
}

// Keeps whatever any of the pictures needs, and takes no risk that any of them refuses.
formats::DecodeSettings decoding_for_all(std::span<const OutputPlan> outputs) {
  formats::DecodeSettings all = outputs.front().picture.decoding;
  std::vector<Framing> framings;
  for (const OutputPlan& output : outputs) {
    framings.push_back({output.picture.geometry, output.picture.seeks_focus});
    const formats::DecodeSettings& own = output.picture.decoding;
    all.salvage &= own.salvage;
    all.conversion.keeps_alpha |=
        own.conversion.keeps_alpha || own.conversion.background != all.conversion.background;
    all.conversion.most_bits = std::max(all.conversion.most_bits, own.conversion.most_bits);
    all.conversion.keeps_hdr |= own.conversion.keeps_hdr;
    all.conversion.keeps_gain_map |= own.conversion.keeps_gain_map;
  }
  all.resize = shared_resize(framings);
  return all;
}

// Bounds count only by what they lead to.
bool come_out_alike(Settings a, Settings b, const PicturePlan& of_a, const PicturePlan& of_b) {
  a.width = a.height = b.width = b.height = 0;
  return a == b && of_a.geometry.plan == of_b.geometry.plan;
}

void check_side(const writers::Writer& writer, Size size) {
  if (std::max(size.width, size.height) <= writer.carries.largest_side) return;
  throw Error(ErrorKind::kTooLarge, "image_too_large",
              "The result would be " + std::to_string(size.width) + "x" +
                  std::to_string(size.height) + " pixels, and " + std::string(writer.format.name) +
                  " holds at most " + std::to_string(writer.carries.largest_side) +
                  " a side. Set `width` and `height`, or choose another codec.");
}

// A report shows the measure that a floor was set on.
Settings with_floors_measured(Settings settings) {
  if (settings.min_score && settings.metrics == metrics::Level::kBasic) {
    settings.metrics = metrics::Level::kScored;
  }
  return settings;
}

}  // namespace

bool Plan::needs_picture() const {
  return std::ranges::any_of(outputs, &OutputPlan::needs_picture);
}

ImageLimits strictest_limits(std::span<const Settings> settings) {
  ImageLimits limits = settings.front().limits;
  for (const Settings& own : settings) {
    limits = {std::min(limits.max_pixels, own.limits.max_pixels),
              std::min(limits.max_side, own.limits.max_side),
              std::min(limits.max_scans, own.limits.max_scans)};
  }
  return limits;
}

ProbedUpload probe_for(ByteSpan upload, std::span<const Settings> settings,
                       const formats::Decoder& decoder) {
  require_upload(upload);
  for (const writers::Writer& writer : writers::all_writers()) {
    const auto wants_it = [&](const Settings& own) { return own.codec == writer.format.name; };
    if (writer.probe != nullptr && std::ranges::all_of(settings, wants_it))
      return {upload, &decoder, writer.probe(upload)};
  }
  return probe_upload(upload, strictest_limits(settings), decoder);
}

Plan make_plan(const ProbedUpload& upload, std::span<const Settings> settings, size_t threads) {
  Plan plan = {{}, settings.size()};
  const auto add = [&](size_t place, const Settings& own, Applies applies) {
    const writers::Writer& writer = writer_named(own.codec);
    const PicturePlan picture =
        plan_picture(upload, own, conversion_for(writer.carries, own), threads);
    const auto twin = std::ranges::find_if(plan.outputs, [&](const OutputPlan& other) {
      return applies == other.applies &&
             come_out_alike(own, other.settings, picture, other.picture);
    });
    if (twin != plan.outputs.end()) {
      twin->places.push_back(place);
    } else {
      plan.outputs.push_back({own, picture, &writer, nullptr, {place}, applies});
    }
  };
  for (size_t place = 0; place < settings.size(); ++place) {
    for (const CodecChoice& choice : choose_codec(upload, with_floors_measured(settings[place]))) {
      add(place, choice.settings, choice.applies);
    }
  }
  formats::DecodeSettings decoding = decoding_for_all(plan.outputs);
  decoding.limits = strictest_limits(settings);
  for (OutputPlan& output : plan.outputs) {
    output.picture.decoding = decoding;
    check_side(*output.writer, output.picture.size());
    output.writing = output.writer->plan(output.picture, output.settings);
  }
  std::ranges::stable_sort(plan.outputs, {},
                           [](const OutputPlan& output) { return output.picture.size().pixels(); });
  return plan;
}

OutputPlan with_geometry(OutputPlan plan, const formats::Geometry& geometry) {
  plan.picture.geometry = geometry;
  plan.writing = plan.writer->plan(plan.picture, plan.settings);
  return plan;
}

PlanMemory memory_of(const Plan& plan) {
  const bool decodes = plan.needs_picture();
  const size_t metadata = plan.shared().metadata_bytes();
  PlanMemory memory;
  for (const OutputPlan& output : plan.outputs) {
    const PicturePlan& picture = output.picture;
    writers::WriteMemory writing = output.writing->memory();
    if (output.settings.placeholder)
      writing.peak = std::max(
          writing.peak, placeholder_memory(picture.size(), picture.format(), picture.threads));
    // Before the last, the decoded picture stays, and a smaller one is turned beside its unturned
    // form.
    const size_t beside = &output == &plan.outputs.back()
                              ? 0
                              : metadata + picture.decoded_bytes() + picture.picture_bytes();
    const size_t own =
        decodes ? std::max(picture.peak_bytes(), beside + picture.picture_bytes() + writing.peak)
                : writing.peak;
    memory.peak = std::max(memory.peak, metadata + memory.files + own);
    memory.files += writing.file * output.places.size();
  }
  memory.peak = std::max(memory.peak, memory.files);
  return memory;
}

}  // namespace tessera
