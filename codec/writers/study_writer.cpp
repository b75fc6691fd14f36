#include "codec/writers/study_writer.h"

#include <algorithm>
#include "codec/writers/study_knobs.h"

namespace tessera::writers {
namespace {

constexpr const char* kReference = "roundtrip";

// What the caller's limits have let in, the codec may write.
constexpr ImageLimits kAnySize = {.max_pixels = UINT64_MAX, .max_side = UINT64_MAX};

ReportFields details_of(const study::Facts& facts) {
  ReportFields details = {{"lossless", false}};
  for (const auto& fact : facts) {
    std::visit([&](const auto& value) { details.emplace_back(fact.first, value); }, fact.second);
  }
  return details;
}

BitsReport bits_of(const study::Coded& coded, size_t profile_bytes, size_t stream_bytes) {
  uint64_t framing = 8 * coded.payload.bytes();
  for (const auto& channel : coded.bits) {
    for (const auto& part : channel.second) framing -= part.second;
  }
  return {{{"metadata", 8 * profile_bytes},
           {"headers", 8 * (stream_bytes - profile_bytes - coded.payload.bytes())},
           {"framing", framing}},
          coded.bits};
}

struct Notes {
  study::Digest digest = 0;
  BitsReport bits;
};

class StudyWriting : public Writing {
 public:
  StudyWriting(const study::Codec& codec, const PicturePlan& picture, const Settings& settings)
      : codec_(codec), knobs_(knobs_for(codec, settings)), picture_(picture), settings_(settings) {
    study::check_fits_container(picture.size());
  }

  WriteMemory memory() const override {
    const StudyMemory memory = study_memory(
        codec_, knobs_, {picture_.size(), picture_.format().colours}, picture_.threads);
    return {memory.stream, std::max(memory.writing, decodes() ? memory.checking : 0)};
  }

  Draft write(const formats::Picture& picture, const Executor& executor) const override {
    const ImageView image = picture.pixels.view();
    const Bytes& icc = picture.metadata.icc;
    const study::Coded coded = codec_.prepare(image, {&knobs_, 1}, executor)(knobs_);
    Bytes stream = study::write_container(codec_, {image.size(), image.channels}, icc, coded);
    Notes notes = {coded.payload.digest, bits_of(coded, icc.size(), stream.size())};
    return {.file = std::move(stream),
            .size = image.size(),
            .channels = image.channels,
            .details = details_of(coded.facts),
            .warnings = metadata_left_out("A .tsr file", picture.metadata, settings_),
            .notes = std::move(notes)};
  }

  Findings check(const Draft& draft, formats::Picture& picture,
                 const Executor& executor) const override {
    if (!decodes()) return {};
    const auto& notes = std::any_cast<const Notes&>(draft.notes);
    const Image decoded = round_trip(draft.file, notes.digest, executor);
    Findings findings;
    if (settings_.verify) findings.cross_check = {kReference, true, 0, {}};
    if (settings_.metrics == metrics::Level::kFull) findings.bits = notes.bits;
    if (settings_.metrics != metrics::Level::kNone) {
      findings.fidelity =
          metrics::measure_fidelity(picture.pixels.view(), decoded, settings_.metrics, executor);
    }
    return findings;
  }

 private:
  bool decodes() const { return settings_.verify || settings_.metrics != metrics::Level::kNone; }

  const study::Codec& codec_;
  study::Settings knobs_;
  PicturePlan picture_;
  Settings settings_;
};

Writer study_writer(const study::Codec& codec) {
  SettingNames takes;
  for (const study::Knob& knob : codec.knobs) takes.push_back(knob.name);
  return {.format = {codec.name, study::kMediaType, ".tsr"},
          .carries = {},
          .takes = takes,
          .plan =
              [&codec](const PicturePlan& picture, const Settings& settings) {
                return std::make_unique<StudyWriting>(codec, picture, settings);
              },
          .check_settings =
              [&codec](const Settings& settings) {
                if (settings.metadata != MetadataPolicy::kStrip) {
                  refuse_settings(settings, {"metadata"},
                                  "`codec = " + settings.codec + "`, which can only strip it");
                }
                knobs_for(codec, settings);
              }};
}

}  // namespace

std::vector<Writer> study_writers() {
  std::vector<Writer> writers;
  for (const study::Codec& codec : study::codecs()) writers.push_back(study_writer(codec));
  return writers;
}

Image round_trip(ByteSpan stream, study::Digest written, const Executor& executor) {
  CrossCheck check = {kReference, false, 0, "other values were read than were written"};
  study::Decoded decoded;
  try {
    decoded = study::decode(study::open_container(stream, kAnySize), executor);
    check.ok = decoded.digest == written;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kUnprocessable) throw;
    check.problem = error.what();
  }
  require_passed(check);
  return std::move(decoded.image);
}

StudyMemory study_memory(const study::Codec& codec, const study::Settings& knobs,
                         study::Shape shape, size_t threads) {
  const study::EncodeMemory memory = codec.encode_memory(shape, knobs, threads);
  const size_t reviewing =
      std::max(codec.decode_memory(shape, threads), metrics::fidelity_memory(shape.size.width));
  // The container copies the payload, whose small pieces the allocator then keeps.
  const size_t written = memory.lasting + 2 * memory.stream;
  return {memory.stream, memory.lasting,
          kStudySpareBytes + std::max(memory.stream + memory.working, written),
          kStudySpareBytes + written + shape.samples() + reviewing};
}

}  // namespace tessera::writers
