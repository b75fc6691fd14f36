// The pipeline, from an upload's bytes to checked results:
//
//   probe, plan                    plan_pipeline, from the headers alone
//   decode                         run, once for all the results, and no larger than they need
//   orient, crop, resize           make_result, and so for each of the rest
//   convert colour
//   write (search for a target)
//   check, measure

#include "codec/pipeline/pipeline.h"

#include "codec/base/stopwatch.h"
#include "codec/formats/convert.h"
#include "codec/formats/gain_map/settle.h"
#include "codec/formats/reshape.h"
#include "codec/pipeline/placeholder.h"
#include "codec/plan/focus.h"

namespace tessera {
namespace {

using formats::Picture;

Picture decode(const PicturePlan& plan, const Executor& executor) {
  return plan.decoder->decode(plan.upload, plan.decoding, executor);
}

OutputPlan find_focus(const OutputPlan& plan, const Picture& decoded, const Executor& executor) {
  if (!plan.picture.seeks_focus) return plan;
  return with_geometry(plan, focused(plan.picture.geometry, decoded, executor));
}

// Orients, crops and resizes. The last result uses the decoded picture up.
Picture reshape(Picture& decoded, const PicturePlan& plan, bool last, const Executor& executor) {
  if (!last) return decoded.with_pixels(formats::reshape(decoded, plan.geometry, executor));
  decoded.pixels = formats::take_reshaped(decoded, plan.geometry, executor);
  return std::move(decoded);
}

// To the colour space that was asked for, and then to the samples that the writer carries.
void convert(Picture& picture, const PicturePlan& plan, const Executor& executor) {
  formats::gain_map::settle(picture, plan.geometry, plan.conversion, executor);
  formats::convert_colour(picture, plan.colour, executor);
  formats::convert(picture, plan.conversion, executor);
  if (plan.hdr == HdrPolicy::kDrop) formats::gain_map::forget_hdr(picture);
}

Result assemble(const OutputPlan& plan, Warnings warnings, writers::Draft draft,
                writers::Findings findings, const Timing& timing) {
  const OutputFormat& format = plan.writer->format;
  const size_t upload_bytes = plan.picture.upload.size();
  if (draft.bypasses_picture) warnings.clear();
  warnings.insert(warnings.end(), draft.warnings.begin(), draft.warnings.end());
  if (draft.file.size() > upload_bytes) {
    warnings.push_back({"larger_than_input", "The result (" + std::to_string(draft.file.size()) +
                                                 " bytes) is larger than the upload (" +
                                                 std::to_string(upload_bytes) +
                                                 "). Keep the original if size is what matters."});
  }
  Report report = {plan.picture.input_report(),
                   {std::string(format.name), draft.size, draft.channels, draft.file.size(),
                    std::move(draft.details)},
                   std::move(findings.fidelity),
                   std::move(findings.cross_check),
                   std::move(findings.bits),
                   timing,
                   std::move(warnings)};
  return {std::string(format.media_type), std::move(draft.file), std::move(report)};
}

Result make_result(const OutputPlan& planned, Picture& decoded, bool last, Timing timing,
                   const Executor& executor) {
  Stopwatch watch;
  const OutputPlan plan = find_focus(planned, decoded, executor);
  Picture picture;
  if (plan.needs_picture()) {
    picture = reshape(decoded, plan.picture, last, executor);
    convert(picture, plan.picture, executor);
  }
  std::optional<Placeholder> placeholder;
  if (plan.settings.placeholder) placeholder = placeholder_of(picture, executor);
  timing.decode += watch.lap();

  writers::Draft draft = plan.writing->write(picture, executor);
  timing.encode = watch.lap();

  writers::Findings findings = plan.writing->check(draft, picture, executor);
  writers::require_passed(findings.cross_check);
  timing.verify = watch.lap();

  Result result =
      assemble(plan, std::move(picture.warnings), std::move(draft), std::move(findings), timing);
  result.report.placeholder = std::move(placeholder);
  return result;
}

std::vector<Result> run(const Plan& plan, const Executor& executor) {
  Stopwatch watch;
  Picture decoded = plan.needs_picture() ? decode(plan.shared(), executor) : Picture();
  const Timing timing = {.decode = watch.lap()};

  std::vector<Result> results(plan.results);
  const bool transparent = decoded.pixels.format().alpha;
  for (const OutputPlan& output : plan.outputs) {
    if (!output.is_made(transparent)) continue;
    Result& first = results[output.places.front()];
    first = make_result(output, decoded, &output == &plan.outputs.back(), timing, executor);
    for (const size_t place : std::span(output.places).subspan(1)) results[place] = first;
  }
  return results;
}

}  // namespace

Task<std::vector<Result>> plan_pipeline(ByteSpan upload, std::span<const Settings> settings,
                                        size_t threads, const formats::Decoder& decoder) {
  if (settings.empty()) throw invalid_option("No rendition was asked for.");
  for (const Settings& own : settings) check_settings(own);

  const ProbedUpload probed = probe_for(upload, settings, decoder);
  const Plan plan = make_plan(probed, settings, threads);
  const PlanMemory memory = memory_of(plan);
  return {probed.info.size.pixels(), memory.peak, memory.files,
          [plan](const Executor& executor) { return run(plan, executor); }};
}

Picture make_picture(const PicturePlan& plan, const Executor& executor) {
  Picture decoded = decode(plan, executor);
  Picture picture = reshape(decoded, plan, true, executor);
  convert(picture, plan, executor);
  return picture;
}

}  // namespace tessera
