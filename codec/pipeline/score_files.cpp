// Measures one file against another.

#include <algorithm>

#include "codec/metrics/score.h"
#include "codec/pipeline/pipeline.h"

namespace tessera {
namespace {

// With two files, an error must say which one it is about.
template <typename Call>
auto about_file(const std::string& role, const Call& call) {
  try {
    return call();
  } catch (const Error& error) {
    throw Error(error.kind(), error.code(), "In the " + role + ": " + error.what());
  }
}

std::string dimensions_of(const PicturePlan& plan) {
  return std::to_string(plan.size().width) + "x" + std::to_string(plan.size().height);
}

Image grey_as_colour(ImageView grey) {
  Image colour(grey.size(), 3);
  uint8_t* pixel = colour.row(0);
  for (const uint8_t sample : grey.samples()) pixel = std::fill_n(pixel, 3, sample);
  return colour;
}

class FilePair {
 public:
  FilePair(ByteSpan original, ByteSpan result, const ImageLimits& limits, size_t threads)
      : original_(plan_file("original", original, limits, threads)),
        result_(plan_file("result", result, limits, threads)) {
    if (original_.size() != result_.size()) {
      throw Error(ErrorKind::kUnprocessable, "size_mismatch",
                  "The original is " + dimensions_of(original_) + " and the result is " +
                      dimensions_of(result_) + ". A score needs two images of one size.");
    }
    metrics::require_scorable(original_.size());
    // Samples in two colour spaces can't be compared as they are.
    if (profile_of("original", original_) != profile_of("result", result_)) {
      const Settings in_srgb = {.limits = limits, .colour = OutputColour::kSrgb};
      original_ = plan_plain_picture(original, in_srgb, threads);
      result_ = plan_plain_picture(result, in_srgb, threads);
    }
  }

  size_t pixels() const { return original_.size().pixels(); }

  size_t peak_bytes() const {
    const bool widens = original_.format().colours != result_.format().colours;
    const size_t measuring =
        (widens ? 3 * pixels() : 0) + metrics::fidelity_memory(original_.size().width);
    return original_.peak_with(result_.peak_with(measuring));
  }

  // Gives both images to `measure`, upright and opaque, with the same channels.
  template <typename Measure>
  auto measured(const Executor& executor, const Measure& measure) const {
    const auto original = about_file("original", [&] { return make_picture(original_, executor); });
    const auto result = about_file("result", [&] { return make_picture(result_, executor); });
    const ImageView before = original.pixels.view();
    const ImageView after = result.pixels.view();
    if (before.channels < after.channels) return measure(grey_as_colour(before), after);
    if (before.channels > after.channels) return measure(before, grey_as_colour(after));
    return measure(before, after);
  }

 private:
  static PicturePlan plan_file(const std::string& role, ByteSpan file, const ImageLimits& limits,
                               size_t threads) {
    return about_file(role, [&] { return plan_plain_picture(file, {.limits = limits}, threads); });
  }

  static Bytes profile_of(const std::string& role, const PicturePlan& plan) {
    return about_file(
        role, [&] { return plan.decoder->read_metadata(plan.upload, plan.decoding.limits).icc; });
  }

  PicturePlan original_;
  PicturePlan result_;
};

}  // namespace

double score(ByteSpan original, ByteSpan result, const ImageLimits& limits,
             const Executor& executor) {
  return FilePair(original, result, limits, executor.concurrency())
      .measured(executor, [&](ImageView before, ImageView after) {
        return metrics::measure_score(before, after, executor);
      });
}

Task<metrics::Fidelity> plan_score(ByteSpan original, ByteSpan result, const ImageLimits& limits,
                                   size_t threads) {
  const FilePair pair(original, result, limits, threads);
  return {2 * pair.pixels(), pair.peak_bytes(), 0, [pair](const Executor& executor) {
            return pair.measured(executor, [&](ImageView before, ImageView after) {
              return metrics::measure_fidelity(before, after, metrics::Level::kFull, executor);
            });
          }};
}

}  // namespace tessera
