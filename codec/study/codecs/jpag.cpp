#include "codec/study/codec.h"
#include "codec/study/coding/step_size.h"
#include "codec/study/coding/value_list.h"
#include "codec/study/transforms/cosine_series.h"
#include "codec/study/transforms/whole_dct.h"

// The first terms of each channel's Fourier cosine series, across and then down: what it is worth
// to choose coefficients by their size and not by their place.
namespace tessera::study {
namespace {

constexpr Knob kKeep = {.name = "keep",
                        .help = "For codec=jpag: the share of the terms to keep, across and down.",
                        .default_value = "0.5",
                        .minimum = 0.00001,
                        .maximum = 1,
                        .sweep = "0.1,0.2,0.35,0.5,0.75"};

constexpr double kMostLossDb = 0.3;

// What a channel may take beyond a byte a term, so that its tables don't starve a tiny image.
constexpr size_t kTableBytes = 256;

Size kept_terms(Size size, double keep) {
  // 0.29 * 100 is just under 29 in binary.
  const auto terms = [&](int length) {
    return std::max(1, static_cast<int>(keep * length + 1e-9));
  };
  return {terms(size.width), terms(size.height)};
}

double energy_of(ImageView image, int channel) {
  uint64_t energy = 0;
  const ByteSpan samples = image.samples();
  for (size_t i = channel; i < samples.size(); i += image.channels) {
    energy += static_cast<uint64_t>(samples[i] * samples[i]);
  }
  return static_cast<double>(energy);
}

// One channel's series, on the scale of the orthonormal DCT, where every term's error counts alike.
class Series {
 public:
  Series(ImageView image, int channel, Size kept, const Executor& executor)
      : dct_(whole_dct(image, channel, kept, executor)),
        across_(cosine_series_weights(image.width, kept.width)),
        down_(cosine_series_weights(image.height, kept.height)),
        executor_(executor) {}

  size_t size() const { return across_.size() * down_.size(); }

  // By how much the stored terms lower the squared error from that of a black image.
  template <typename Store>
  double explained(const Store& store) const {
    const auto part = [&](size_t first, size_t end) {
      double sum = 0;
      visit(first, end, [&](size_t i, double term) {
        const double stored = store(term);
        sum += stored * (2 * dct_.entries()[i] - stored);
      });
      return sum;
    };
    return sum_in_parts(size(), part, executor_);
  }

  Payload write(double step) const {
    const auto source = [&](size_t first, std::span<int32_t> values) {
      visit(first, first + values.size(),
            [&](size_t i, double term) { values[i - first] = nearest_integer(term / step); });
    };
    return write_values(size(), source, executor_);
  }

 private:
  template <typename Visitor>
  void visit(size_t first, size_t end, const Visitor& visitor) const {
    size_t x = first % across_.size();
    size_t y = first / across_.size();
    for (size_t i = first; i < end; ++i) {
      visitor(i, dct_.entries()[i] * across_[x] * down_[y]);
      if (++x < across_.size()) continue;
      x = 0;
      ++y;
    }
  }

  Matrix dct_;
  std::vector<double> across_;
  std::vector<double> down_;
  const Executor& executor_;
};

Coded encode(ImageView image, const Settings& settings, const Executor& executor) {
  const double keep = settings.number(kKeep);
  const Size kept = kept_terms(image.size(), keep);
  Coded coded;
  put_integer(coded.parameters, kept.width, 2);
  put_integer(coded.parameters, kept.height, 2);
  for (int channel = 0; channel < image.channels; ++channel) {
    const Series series(image, channel, kept, executor);
    const double explained = series.explained([](double term) { return term; });
    const auto added_error = [&](double step) {
      return explained -
             series.explained([&](double term) { return nearest_integer(term / step) * step; });
    };
    double step = choose_step(
        {image.size().pixels(), series.size(), energy_of(image, channel) - explained, kMostLossDb},
        added_error);
    Payload payload = series.write(step);
    // The promise about size comes before the one about loss.
    while (payload.bytes() > series.size() + kTableBytes) {
      step *= 1.25;
      payload = series.write(step);
    }
    put_real(coded.parameters, step);
    coded.bits.push_back(
        {rgb_name(channel, image.channels), {{"coefficients", 8 * payload.bytes()}}});
    coded.payload.add(std::move(payload));
  }
  coded.facts = {{"keep", keep}, {"kept", static_cast<int64_t>(kept.pixels() * image.channels)}};
  return coded;
}

Digest decode(ByteReader& parameters, ByteReader& payload, Image& image, const Executor& executor) {
  const Size kept = {parameters.integer_within(2, 1, image.width(), "number of terms across"),
                     parameters.integer_within(2, 1, image.height(), "number of terms down")};
  Digest digest = 0;
  for (int channel = 0; channel < image.channels(); ++channel) {
    const double step = parameters.real_within(kSmallestStep, kLargestStep, "step");
    Matrix series(image.height(), kept.width);
    const std::span<double> terms = series.entries();
    const auto sink = [&](size_t first, std::span<const int32_t> values) {
      for (size_t i = 0; i < values.size(); ++i) terms[first + i] = values[i] * step;
    };
    digest += read_values(payload, kept.pixels(), sink, executor);
    inverse_whole_dct(std::move(series), kept, image, channel, executor);
  }
  return digest;
}

EncodeMemory encode_memory(Shape shape, const Settings& settings, size_t threads) {
  const Size kept = kept_terms(shape.size, settings.number(kKeep));
  // A try that turns out too large is held while the next is made.
  const size_t retry = 2 * kept.pixels();
  return {64 + shape.channels * (kept.pixels() + kTableBytes),
          whole_dct_memory(shape.size, kept, threads) + value_list_memory(threads) + retry};
}

size_t decode_memory(Shape shape, size_t threads) {
  return whole_dct_memory(shape.size, shape.size, threads) + value_list_memory(threads);
}

}  // namespace

Codec jpag_codec() {
  return {4, "jpag", {kKeep}, each_alone<encode>, decode, encode_memory, decode_memory};
}

}  // namespace tessera::study
