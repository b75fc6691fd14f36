#include "api/study/study_stream.h"

#include <algorithm>

#include "api/compress_options.h"
#include "api/reply.h"
#include "codec/formats/envelope/envelope.h"
#include "codec/formats/metadata/warnings.h"

namespace tessera::api {
namespace {

constexpr const char* kReference = "roundtrip";

// Stacks, code tables, and blocks that round up to huge pages.
constexpr size_t kSpareBytes = size_t{4} << 20;

// What the caller's limits have let in, the codec may write.
constexpr ImageLimits kAnySize = {.max_pixels = UINT64_MAX, .max_side = UINT64_MAX};

struct StudyPlan {
  LoadPlan load;
  StudyChoice choice;
  jpeg::ReviewSettings review;
  bool strip = false;

  study::Shape shape() const { return {load.size(), load.channels()}; }
  bool decodes() const { return review.cross_check || review.metrics != metrics::Level::kNone; }
};

void warn_of_metadata(const formats::Metadata& metadata, Warnings& warnings) {
  std::vector<std::string> lost;
  if (!metadata.exif.empty()) lost.emplace_back("EXIF");
  if (!metadata.xmp.empty()) lost.emplace_back("XMP");
  if (!metadata.iptc.empty()) lost.emplace_back("IPTC");
  if (!metadata.gain_map.empty()) lost.emplace_back("the HDR gain map");
  if (!metadata.video.empty()) lost.emplace_back("the motion video");
  if (!metadata.comments.empty()) lost.emplace_back("comments");
  lost.insert(lost.end(), metadata.uncarried.begin(), metadata.uncarried.end());
  if (lost.empty()) return;
  warnings.push_back(formats::metadata::metadata_dropped(
      "A .tsr file holds only the pixels and their colour profile, so it left out " +
      formats::metadata::list_in_words(lost) + "."));
}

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

Result compress(const StudyPlan& plan, const Executor& executor, double queue_ms) {
  const study::Codec& codec = *plan.choice.codec;
  const study::Settings& settings = plan.choice.settings;
  Stopwatch watch;
  const formats::Photo photo = load(plan.load, executor);
  const study::Shape shape = {photo.pixels.size(), photo.pixels.channels()};
  Report report = {.input = plan.load.input_report(), .output = {}, .warnings = photo.warnings};
  report.timing = {.queue = queue_ms, .decode = watch.lap()};

  study::Coded coded = codec.prepare(photo.pixels, {&settings, 1}, executor)(settings);
  Bytes stream = study::write_container(codec, shape, photo.metadata.icc, coded);
  report.output = {std::string(codec.name), shape.size, shape.channels, stream.size(),
                   details_of(coded.facts)};
  if (plan.review.metrics == metrics::Level::kFull) {
    report.bits = bits_of(coded, photo.metadata.icc.size(), stream.size());
  }
  coded.payload.pieces.clear();
  report.timing.encode = watch.lap();

  if (plan.decodes()) {
    const Image decoded = round_trip(stream, coded.payload.digest, executor);
    if (plan.review.cross_check) report.cross_check = {kReference, true, 0, {}};
    if (plan.review.metrics != metrics::Level::kNone) {
      report.fidelity =
          metrics::measure_fidelity(photo.pixels, decoded, plan.review.metrics, executor);
    }
  }
  report.timing.verify = watch.lap();

  if (!plan.strip) warn_of_metadata(photo.metadata, report.warnings);
  warn_if_larger(report);
  return {std::string(study::kMediaType), std::move(stream), std::move(report)};
}

}  // namespace

Image round_trip(ByteSpan stream, study::Digest written, const Executor& executor) {
  jpeg::CrossCheck check = {kReference, false, 0, "other values were read than were written"};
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

size_t metadata_memory(const LoadPlan& plan) {
  return formats::envelope_memory(plan.upload, plan.info, {formats::MetadataPolicy::kStrip, {}}, 1)
      .held;
}

StudyMemory study_memory(const StudyChoice& choice, study::Shape shape, size_t threads) {
  const study::EncodeMemory memory = choice.codec->encode_memory(shape, choice.settings, threads);
  const size_t reviewing = std::max(choice.codec->decode_memory(shape, threads),
                                    metrics::fidelity_memory(shape.size.width));
  // The container copies the payload, whose small pieces the allocator then keeps.
  const size_t written = memory.lasting + 2 * memory.stream;
  return {memory.stream, memory.lasting,
          kSpareBytes + std::max(memory.stream + memory.working, written),
          kSpareBytes + written + shape.samples() + reviewing};
}

Job prepare_study_compress(const Request& request, const Options& options,
                           const StudyChoice& choice) {
  const StudyPlan plan = {plan_load(request, options),
                          choice,
                          {options.get(kVerify), options.get(kMetrics)},
                          options.has(kMetadata)};
  study::check_fits_container(plan.load.size());
  const ResponseForm form = options.get(kResponse);
  const StudyMemory memory = study_memory(choice, plan.shape(), request.threads);
  const size_t coding = std::max(memory.writing, plan.decodes() ? memory.checking : 0);
  const size_t peak = std::max({plan.load.peak_bytes(), plan.load.image_bytes() + coding,
                                memory.stream + reply_memory(memory.stream, form)});
  return {metadata_memory(plan.load) + peak, plan.load.info.size.pixels(),
          [plan, form](const Executor& executor, double queue_ms) {
            return reply_with(compress(plan, executor, queue_ms), form);
          }};
}

Job prepare_study_decompress(const Request& request, PixelFormat format) {
  const study::Container container = study::open_container(request.upload, request.limits);
  const study::Shape shape = container.shape;
  const size_t working =
      std::max(container.codec->decode_memory(shape, request.threads),
               2 * container.icc.size() + decoded_reply_memory(shape.samples(), format));
  return {kSpareBytes + shape.samples() + working, shape.size.pixels(),
          [container, format](const Executor& executor, double) {
            return decoded_reply(study::decode(container, executor).image, container.icc, format,
                                 executor);
          }};
}

}  // namespace tessera::api
