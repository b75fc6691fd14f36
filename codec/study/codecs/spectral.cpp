#include <cmath>

#include "codec/study/codec.h"
#include "codec/study/coding/step_size.h"
#include "codec/study/coding/value_list.h"
#include "codec/study/transforms/whole_dct.h"

// One DCT over each whole channel, less the coefficients under a threshold: what blocks are worth.
namespace tessera::study {
namespace {

constexpr Knob kThreshold = {
    .name = "threshold",
    .help = "For codec=spectral: coefficients of a smaller magnitude become zero.",
    .default_value = "20",
    .minimum = 0,
    .maximum = 1e7,
    .sweep = "80,40,20,10,5"};

constexpr double kMostLossDb = 0.1;

// Steps are counted from the threshold, since nothing lies under it.
struct Quantizer {
  double threshold = 0;
  double step = 0;

  int32_t index_of(double term) const {
    const double excess = std::abs(term) - threshold;
    // Under a very low threshold, zero can be nearer than the first step.
    if (excess < 0 || 2 * std::abs(term) < threshold + step / 2) return 0;
    return static_cast<int32_t>(std::copysign(1 + excess / step, term));
  }

  double term_of(int32_t index) const {
    return index == 0 ? 0 : std::copysign(threshold + (std::abs(index) - 0.5) * step, index);
  }
};

// The sum of measure(term).
template <typename Measure>
double sum_over(std::span<const double> terms, const Executor& executor, const Measure& measure) {
  const auto part = [&](size_t first, size_t end) {
    double sum = 0;
    for (size_t i = first; i < end; ++i) sum += measure(terms[i]);
    return sum;
  };
  return sum_in_parts(terms.size(), part, executor);
}

Coded encode(ImageView image, const Settings& settings, const Executor& executor) {
  const double threshold = settings.number(kThreshold);
  Coded coded;
  put_real(coded.parameters, threshold);
  size_t all_kept = 0;
  for (int channel = 0; channel < image.channels; ++channel) {
    const Matrix spectrum = whole_dct(image, channel, image.size(), executor);
    const std::span<const double> terms = spectrum.entries();
    const auto kept = static_cast<size_t>(
        sum_over(terms, executor, [&](double term) { return std::abs(term) >= threshold; }));
    // The transform is orthonormal, so errors in the terms are errors in the pixels.
    const double dropped = sum_over(
        terms, executor, [&](double term) { return std::abs(term) < threshold ? term * term : 0; });
    const auto added_error = [&](double step) {
      return sum_over(terms, executor, [quantizer = Quantizer{threshold, step}](double term) {
        if (std::abs(term) < quantizer.threshold) return 0.0;
        const double error = term - quantizer.term_of(quantizer.index_of(term));
        return error * error;
      });
    };
    const Quantizer quantizer = {
        threshold, choose_step({terms.size(), kept, dropped, kMostLossDb}, added_error)};

    const auto source = [&](size_t first, std::span<int32_t> values) {
      for (size_t i = 0; i < values.size(); ++i) values[i] = quantizer.index_of(terms[first + i]);
    };
    Payload payload = write_values(terms.size(), source, executor);
    put_real(coded.parameters, quantizer.step);
    coded.bits.push_back(
        {rgb_name(channel, image.channels), {{"coefficients", 8 * payload.bytes()}}});
    coded.payload.add(std::move(payload));
    all_kept += kept;
  }
  coded.facts = {{"threshold", threshold}, {"kept", static_cast<int64_t>(all_kept)}};
  return coded;
}

Digest decode(ByteReader& parameters, ByteReader& payload, Image& image, const Executor& executor) {
  const double threshold = parameters.real_within(0, kThreshold.maximum, "threshold");
  Digest digest = 0;
  for (int channel = 0; channel < image.channels(); ++channel) {
    const Quantizer quantizer = {threshold,
                                 parameters.real_within(kSmallestStep, kLargestStep, "step")};
    Matrix spectrum(image.height(), image.width());
    const std::span<double> terms = spectrum.entries();
    const auto sink = [&](size_t first, std::span<const int32_t> values) {
      for (size_t i = 0; i < values.size(); ++i) terms[first + i] = quantizer.term_of(values[i]);
    };
    digest += read_values(payload, terms.size(), sink, executor);
    inverse_whole_dct(std::move(spectrum), image.size(), image, channel, executor);
  }
  return digest;
}

size_t working_memory(Shape shape, size_t threads) {
  return whole_dct_memory(shape.size, shape.size, threads) + value_list_memory(threads);
}

// Noise loses next to nothing to a low threshold, and so is stored finely.
EncodeMemory encode_memory(Shape shape, const Settings& settings, size_t threads) {
  const size_t most_bits = settings.number(kThreshold) < 20 ? 18 : 13;
  return {4096 + shape.samples() * most_bits / 8, working_memory(shape, threads)};
}

}  // namespace

Codec spectral_codec() {
  return {3, "spectral", {kThreshold}, each_alone<encode>, decode, encode_memory, working_memory};
}

}  // namespace tessera::study
