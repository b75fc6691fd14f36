#include "codec/writers/web/choose_coding.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/writing/palette.h"
#include "codec/search/search.h"
#include "codec/writers/web/comparison.h"

namespace tessera::writers {
namespace {

// About one of AVIF's rungs. WebP's are a little closer.
constexpr double kNarrowestStep = 0.004;

struct Outcome {
  Choice choice;
  std::optional<Error> shortfall;

  size_t bytes() const { return choice.coded.file.size(); }
};

class Chooser {
 public:
  Chooser(const CodingPlan& plan, const Pixels& pixels, const formats::Labels& labels,
          const Executor& executor)
      : plan_(plan), pixels_(pixels), labels_(labels), executor_(executor) {}

  Outcome choose() const {
    if (!plan_.aim.quality) return attempt(plan_.aim);
    Outcome best = plan_.target ? searched() : attempt(plan_.aim);
    if (plan_.may_be_drawing && has_few_colours()) {
      Outcome exact = attempt(lossless(0));
      const bool wants_best = plan_.target && !plan_.target->has_floor();
      if (!exact.shortfall && (best.shortfall || wants_best || exact.bytes() <= best.bytes())) {
        return exact;
      }
    }
    // Where no quality reaches a floor, the lossless form does.
    for (int bits = plan_.coder.most_spare_bits; bits >= 0 && best.shortfall && fits(best);
         --bits) {
      best = attempt(lossless(bits));
    }
    return best;
  }

 private:
  Aim lossless(int spare_bits) const { return {{}, spare_bits, plan_.aim.effort}; }

  Aim aim_at(double position) const {
    Aim aim = plan_.aim;
    aim.quality = search::quality_at(position);
    return aim;
  }

  bool has_few_colours() const {
    return formats::Palette::of(pixels_.view(), pixels_.format()).has_value();
  }

  Outcome attempt(const Aim& aim) const {
    Choice choice = {plan_.coder.encode(pixels_, labels_, aim, executor_), aim};
    if (!plan_.target) return {std::move(choice), {}};
    const search::Standing standing = {static_cast<double>(choice.coded.file.size()),
                                       scores(choice.coded.file, *plan_.target)};
    return {std::move(choice), search::shortfall_of(standing, *plan_.target)};
  }

  bool fits(const Outcome& outcome) const {
    return outcome.bytes() <= plan_.target->max_bytes.value_or(SIZE_MAX);
  }

  // A transparent picture gets the worse of its scores on black and on white.
  std::vector<double> scores(ByteSpan file, const search::Target& target) const {
    if (!target.has_floor()) return {};
    std::vector worst(target.floors.size(), HUGE_VAL);
    const auto score = [&](ImageView original, ImageView decoded) {
      for (size_t i = 0; i < worst.size(); ++i) {
        const auto meter = target.floors[i].metric->meter(original, 0);
        meter->add_rows(decoded, executor_);
        worst[i] = std::min(worst[i], meter->score());
      }
    };
    compare_as_seen(pixels_, read_back(file, executor_).pixels, score, executor_);
    return worst;
  }

  search::Encoder encoder() const {
    const auto encode = [this](double position) {
      const Aim aim = aim_at(position);
      Coded coded = plan_.coder.encode(pixels_, labels_, aim, executor_);
      return search::Encoding{std::move(coded.file), std::pair(aim, coded.subsampling)};
    };
    search::Encoder encoder = {
        .ladder_near =
            [encode](double) {
              return search::Ladder{encode, kNarrowestStep};
            },
        .decode =
            [this](ByteSpan file, const search::RowSink& sink) {
              sink(read_back(file, executor_).pixels.view());
            },
        .scores = [this](ByteSpan file,
                         const search::Target& target) { return scores(file, target); },
        .adds_metadata = true};
    // A rehearsal compares plain rows of one kind.
    if (pixels_.format() != SampleFormat()) return encoder;
    encoder.encode_sample = [this](ImageView rows, double position) {
      Pixels sample(rows.size(), pixels_.format());
      std::copy_n(rows.data, rows.samples().size(), sample.row(0));
      return plan_.coder.encode(sample, {}, aim_at(position), executor_).file;
    };
    return encoder;
  }

  Outcome searched() const {
    search::Target target = *plan_.target;
    target.added_bytes = labels_.bytes();
    search::Found found = search::find_encoding(pixels_.view(), encoder(), target, executor_);
    const auto [aim, subsampling] =
        std::any_cast<std::pair<Aim, Subsampling>>(found.encoding.choices);
    return {{{std::move(found.encoding.stream), subsampling}, aim}, std::move(found.shortfall)};
  }

  const CodingPlan& plan_;
  const Pixels& pixels_;
  const formats::Labels& labels_;
  const Executor& executor_;
};

// Lossy coding and resizing both leave a picture with many colours.
bool may_have_few_colours(const PicturePlan& picture) {
  using enum formats::Format;
  const formats::Format format = picture.info.format;
  return format != kJpeg && format != kHeif && format != kAvif && !picture.geometry.resized();
}

}  // namespace

CodingPlan plan_coding(const Coder& coder, const PicturePlan& picture, const Settings& settings) {
  if (picture.size().pixels() > coder.most_pixels) {
    throw Error(ErrorKind::kTooLarge, "image_too_large",
                "Viewers open at most " + std::to_string(coder.most_pixels) + " pixels of " +
                    settings.codec + ". Set `width` and `height`, or choose another codec.");
  }
  CodingPlan plan = {
      coder,
      {.effort = settings.effort.value_or(kDefaultEffort), .subsampling = settings.subsampling},
      search::target_of(settings),
      coder.favours_palettes && may_have_few_colours(picture)};
  if (coder.has_lossy_form && !settings.lossless) {
    plan.aim.quality = settings.quality.value_or(kDefaultQuality);
  }
  if (plan.target) search::check_measurable(*plan.target, picture.size());
  return plan;
}

CoderMemory coding_memory(const CodingPlan& plan, const PicturePlan& picture) {
  const auto memory_at = [&](std::optional<double> quality) {
    return plan.coder.memory(picture.size(), picture.format(),
                             {.quality = quality, .effort = plan.aim.effort}, picture.threads);
  };
  const CoderMemory first = memory_at(plan.target && plan.aim.quality ? 100 : plan.aim.quality);
  if (!plan.may_be_drawing && !(plan.target && plan.target->has_floor())) return first;
  const CoderMemory lossless = memory_at(std::nullopt);
  return {std::max(first.file, lossless.file),
          std::max(first.encoding, first.file + lossless.encoding),
          std::max(first.decoding, lossless.decoding)};
}

Choice choose_coding(const CodingPlan& plan, const Pixels& pixels, const formats::Labels& labels,
                     const Executor& executor) {
  Outcome outcome = Chooser(plan, pixels, labels, executor).choose();
  if (outcome.shortfall) throw Error(*outcome.shortfall);
  return std::move(outcome.choice);
}

formats::Picture read_back(ByteSpan file, const Executor& executor,
                           const formats::Decoder& decoder) {
  constexpr ImageLimits kNone = {.max_pixels = UINT64_MAX, .max_side = UINT16_MAX};
  return decoder.decode(file, {.limits = kNone, .reconcile_profile = false}, executor);
}

}  // namespace tessera::writers
