#include "api/study/comparison.h"

#include <algorithm>

#include "api/compress_options.h"
#include "api/jpeg_plan.h"
#include "api/study/study_stream.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/encode.h"

namespace tessera::api {
namespace {

jpeg::EncodeSettings at_quality(jpeg::EncodeSettings encode, const study::Settings& settings) {
  encode.quality = static_cast<int>(std::get<double>(settings.values.at(kQuality.name)));
  return encode;
}

// Runs go one after another, each on the whole pool, so that their times can be compared and only
// one of them holds memory.
class Runner {
 public:
  Runner(const ComparisonPlan& plan, ImageView image, const Executor& executor, Comparison& out)
      : plan_(plan), image_(image), executor_(executor), out_(out) {}

  void run_jpeg(const Sweep& sweep) {
    for (const study::Settings& settings : sweep.settings) {
      Stopwatch watch;
      const jpeg::Encoded encoded =
          jpeg::encode(image_, at_quality(plan_.settings.jpeg, settings), executor_);
      ComparedRun run = {"jpeg",
                         settings,
                         {{"quality", int64_t{encoded.quality}},
                          {"effort", word_for(kEffort, plan_.settings.jpeg.effort)},
                          {"subsampling", subsampling_name(encoded.subsampling)}},
                         encoded.stream.size()};
      run.encode_ms = watch.lap();
      finish(std::move(run),
             [&] { return jpeg::decode(encoded.stream, plan_.load.read.limits, executor_); });
    }
  }

  void run_study(const Sweep& sweep) {
    Stopwatch shared;
    const study::Encoder encode = sweep.codec->prepare(image_, sweep.settings, executor_);
    const double shared_ms = shared.lap();
    out_.timing.encode += shared_ms;
    for (const study::Settings& settings : sweep.settings) {
      Stopwatch watch;
      study::Coded coded = encode(settings);
      const Bytes stream = study::write_container(*sweep.codec, out_.shape, {}, coded);
      coded.payload.pieces.clear();
      ComparedRun run = {std::string(sweep.codec->name), settings, coded.facts, stream.size()};
      run.shared_ms = shared_ms;
      run.encode_ms = watch.lap();
      finish(std::move(run), [&] { return round_trip(stream, coded.payload.digest, executor_); });
    }
  }

 private:
  void finish(ComparedRun run, const std::function<Image()>& decode) {
    Stopwatch watch;
    const Image decoded = decode();
    run.decode_ms = watch.lap();
    if (plan_.settings.metrics != metrics::Level::kNone) {
      run.fidelity = metrics::measure_fidelity(image_, decoded, plan_.settings.metrics, executor_);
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

size_t sweep_memory(const ComparisonPlan& plan, const Sweep& sweep, size_t threads) {
  const study::Shape shape = {plan.load.size(), plan.load.channels()};
  size_t running = 0;
  size_t lasting = 0;
  size_t checking = 0;
  for (const study::Settings& settings : sweep.settings) {
    if (sweep.codec != nullptr) {
      const StudyMemory memory = study_memory({sweep.codec, settings}, shape, threads);
      running = std::max(running, memory.writing);
      lasting = std::max(lasting, memory.lasting);
      checking = std::max(checking, memory.checking - memory.lasting);
    } else {
      const jpeg::EncodeSettings encode = at_quality(plan.settings.jpeg, settings);
      running = std::max(running, jpeg::encode_memory(shape.size, shape.channels, encode, threads));
      checking = running + shape.samples() + jpeg::review_memory(shape.size, shape.channels, false);
    }
  }
  return std::max(running, lasting + checking);
}

}  // namespace

ComparisonPlan plan_comparison(const Request& request) {
  const Options options(request.parameters, comparison_options());
  ComparisonSettings settings = comparison_settings(options);
  ComparisonPlan plan = {plan_load(request, options), std::move(settings)};
  study::check_fits_container(plan.load.size());
  // So that a JPEG upload is quantised as compress would quantise it.
  JpegSettings jpeg;
  jpeg.encode = plan.settings.jpeg;
  plan.settings.jpeg = plan_jpeg(plan.load, jpeg).settings.encode;
  return plan;
}

size_t comparison_memory(const ComparisonPlan& plan, size_t threads) {
  size_t working = 0;
  for (const Sweep& sweep : plan.settings.sweeps) {
    working = std::max(working, sweep_memory(plan, sweep, threads));
  }
  return metadata_memory(plan.load) +
         std::max(plan.load.peak_bytes(), plan.load.image_bytes() + working);
}

Comparison compare(const ComparisonPlan& plan, const Executor& executor) {
  Stopwatch watch;
  const formats::Photo photo = load(plan.load, executor);
  Comparison comparison = {plan.load.input_report(),
                           {photo.pixels.size(), photo.pixels.channels()},
                           {},
                           {.decode = watch.lap()},
                           photo.warnings};
  Runner runner(plan, photo.pixels, executor, comparison);
  for (const Sweep& sweep : plan.settings.sweeps) {
    if (sweep.codec != nullptr) {
      runner.run_study(sweep);
    } else {
      runner.run_jpeg(sweep);
    }
  }
  return comparison;
}

}  // namespace tessera::api
