#include "codec/inspection/comparison.h"

#include <algorithm>
#include "codec/base/stopwatch.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/review.h"
#include "codec/pipeline/pipeline.h"
#include "codec/writers/jpeg/jpeg_plan.h"
#include "codec/writers/study_knobs.h"
#include "codec/writers/study_writer.h"

namespace tessera::inspection {
namespace {

struct SweepPlan {
  const study::Codec* codec = nullptr;  // null for JPEG
  std::vector<study::Settings> knobs;
  std::vector<jpeg::EncodeSettings> jpegs;
};

struct ComparisonPlan {
  PicturePlan picture;
  metrics::Level metrics;
  std::vector<SweepPlan> sweeps;
};

SweepPlan plan_sweep(const PicturePlan& picture, const Sweep& sweep) {
  SweepPlan plan = {study::find_codec(sweep.front().codec), {}, {}};
  for (const Settings& settings : sweep) {
    if (plan.codec != nullptr) {
      plan.knobs.push_back(writers::knobs_for(*plan.codec, settings));
    } else {
      // So that a JPEG upload is quantised as compress would quantise it.
      plan.jpegs.push_back(writers::plan_jpeg(picture, settings).encode);
    }
  }
  return plan;
}

// Runs go one after another, each on the whole pool, so that their times can be compared and only
// one of them holds memory.
class Runner {
 public:
  Runner(const ComparisonPlan& plan, ImageView image, const Executor& executor, Comparison& out)
      : plan_(plan), image_(image), executor_(executor), out_(out) {}

  void run_jpeg(const jpeg::EncodeSettings& settings) {
    Stopwatch watch;
    const jpeg::Encoded encoded = jpeg::encode(image_, settings, executor_);
    ComparedRun run = {"jpeg",
                       {{{"quality", static_cast<double>(settings.quality)}}},
                       {{"quality", int64_t{encoded.quality}},
                        {"effort", writers::effort_name(settings.effort)},
                        {"subsampling", writers::subsampling_name(encoded.subsampling)}},
                       encoded.stream.size()};
    run.encode_ms = watch.lap();
    finish(std::move(run),
           [&] { return jpeg::decode(encoded.stream, plan_.picture.decoding.limits, executor_); });
  }

  void run_study(const SweepPlan& sweep) {
    Stopwatch shared;
    const study::Encoder encode = sweep.codec->prepare(image_, sweep.knobs, executor_);
    const double shared_ms = shared.lap();
    out_.timing.encode += shared_ms;
    for (const study::Settings& settings : sweep.knobs) {
      Stopwatch watch;
      study::Coded coded = encode(settings);
      const Bytes stream = study::write_container(*sweep.codec, out_.shape, {}, coded);
      coded.payload.pieces.clear();
      ComparedRun run = {std::string(sweep.codec->name), settings, coded.facts, stream.size()};
      run.shared_ms = shared_ms;
      run.encode_ms = watch.lap();
      finish(std::move(run),
             [&] { return writers::round_trip(stream, coded.payload.digest, executor_); });
    }
  }

 private:
  void finish(ComparedRun run, const std::function<Image()>& decode) {
    Stopwatch watch;
    const Image decoded = decode();
    run.decode_ms = watch.lap();
    if (plan_.metrics != metrics::Level::kNone) {
      run.fidelity = metrics::measure_fidelity(image_, decoded, plan_.metrics, executor_);
    }
    out_.timing.encode += run.encode_ms;
    out_.timing.verify += run.decode_ms + watch.lap();
    out_.runs.push_back(std::move(run));
  }

  const ComparisonPlan& plan_;
  ImageView image_;
  const Executor& executor_;
  Comparison& out_;
};

size_t sweep_memory(const PicturePlan& picture, const SweepPlan& sweep) {
  const study::Shape shape = {picture.size(), picture.format().colours};
  size_t running = 0;
  size_t lasting = 0;
  size_t checking = 0;
  for (const study::Settings& knobs : sweep.knobs) {
    const writers::StudyMemory memory =
        writers::study_memory(*sweep.codec, knobs, shape, picture.threads);
    running = std::max(running, memory.writing);
    lasting = std::max(lasting, memory.lasting);
    checking = std::max(checking, memory.checking - memory.lasting);
  }
  for (const jpeg::EncodeSettings& settings : sweep.jpegs) {
    running = std::max(running,
                       jpeg::encode_memory(shape.size, shape.channels, settings, picture.threads));
    checking = running + shape.samples() + jpeg::review_memory(shape.size, shape.channels, false);
  }
  return std::max(running, lasting + checking);
}

Comparison compare(const ComparisonPlan& plan, const Executor& executor) {
  Stopwatch watch;
  const formats::Picture picture = make_picture(plan.picture, executor);
  const ImageView image = picture.pixels.view();
  Comparison comparison = {plan.picture.input_report(),
                           {image.size(), image.channels},
                           {},
                           {.decode = watch.lap()},
                           picture.warnings};
  Runner runner(plan, image, executor, comparison);
  for (const SweepPlan& sweep : plan.sweeps) {
    if (sweep.codec != nullptr) runner.run_study(sweep);
    for (const jpeg::EncodeSettings& settings : sweep.jpegs) runner.run_jpeg(settings);
  }
  return comparison;
}

}  // namespace

Task<Comparison> plan_comparison(ByteSpan upload, const Settings& shared,
                                 const std::vector<Sweep>& sweeps, size_t threads) {
  ComparisonPlan plan = {plan_plain_picture(upload, shared, threads), shared.metrics, {}};
  study::check_fits_container(plan.picture.size());
  size_t working = 0;
  for (const Sweep& sweep : sweeps) {
    plan.sweeps.push_back(plan_sweep(plan.picture, sweep));
    working = std::max(working, sweep_memory(plan.picture, plan.sweeps.back()));
  }
  return {plan.picture.info.size.pixels(), plan.picture.peak_with(working), 0,
          [plan](const Executor& executor) { return compare(plan, executor); }};
}

}  // namespace tessera::inspection
