#include <cmath>
#include <memory>

#include "codec/study/codec.h"
#include "codec/study/coding/bit_stream.h"
#include "codec/study/coding/step_size.h"
#include "codec/study/coding/value_list.h"
#include "codec/study/transforms/principal_components.h"

// Each channel as its rows' means and its leading principal components: a basis that is fitted to
// the image, and that therefore has to be sent with it.
namespace tessera::study {
namespace {

constexpr Knob kComponents = {.name = "components",
                              .kind = Knob::Kind::kInteger,
                              .help = "For codec=pca: how many components of each channel to keep.",
                              .default_value = "50",
                              .minimum = 1,
                              .maximum = kMostComponents,
                              .sweep = "10,25,50,100,200"};
constexpr Knob kVariance = {
    .name = "variance",
    .help = "For codec=pca: keep the fewest components that hold this share of the variance.",
    .minimum = 0.000001,
    .maximum = 1,
    .instead_of = kComponents.name};

constexpr double kMostLossDb = 0.1;
constexpr size_t kBandRows = 64;

ComponentsWanted wanted_by(const Settings& settings) {
  if (settings.has(kVariance)) return {.share = settings.number(kVariance)};
  return {.count = static_cast<size_t>(settings.number(kComponents))};
}

// The means, an eigenvector or its scores. An error in an entry reaches the pixels times `weight`,
// so that is divided out of the step.
struct WeightedVector {
  std::span<const double> entries;
  double weight = 1;
};

// In the order of the stream.
std::vector<WeightedVector> vectors_to_store(const PrincipalComponents& found, size_t count,
                                             int width) {
  std::vector<WeightedVector> vectors = {{found.means, std::sqrt(width)}};
  for (size_t i = 0; i < count; ++i) {
    vectors.push_back({found.vectors.row(i), std::sqrt(found.energies[i])});
  }
  for (size_t i = 0; i < count; ++i) vectors.push_back({found.scores.row(i)});
  return vectors;
}

// Leading components are smooth and later ones aren't, so each vector chooses. Returns true if it
// now holds differences.
bool take_differences_if_smaller(std::span<int32_t> values) {
  int64_t saving = 0;
  for (size_t i = 1; i < values.size(); ++i) {
    saving += int64_t{size_of(values[i])} - size_of(values[i] - values[i - 1]);
  }
  if (saving <= 0) return false;
  for (size_t i = values.size() - 1; i > 0; --i) values[i] -= values[i - 1];
  return true;
}

// A vector's step is a float whose sign says whether differences follow.
void put_step(Bytes& out, float step, bool differences) {
  put_integer(out, std::bit_cast<uint32_t>(differences ? -step : step), 4);
}

Payload write_channel(const PrincipalComponents& found, size_t count, Size size,
                      const Executor& executor) {
  const std::vector<WeightedVector> vectors = vectors_to_store(found, count, size.width);
  const auto own_step = [](const WeightedVector& vector, double step) {
    return static_cast<float>(step / vector.weight);
  };
  const auto added_error = [&](double step) {
    double sum = 0;
    for (const WeightedVector& vector : vectors) {
      const double own = own_step(vector, step);
      for (const double entry : vector.entries) {
        const double error = (entry - nearest_integer(entry / own) * own) * vector.weight;
        sum += error * error;
      }
    }
    return sum;
  };
  std::vector<int32_t> values(size.height + count * (size.height + size.width));
  const double step = choose_step(
      {size.pixels(), values.size(), found.total_energy - found.energy_of(count), kMostLossDb},
      added_error);

  Payload payload = {{Bytes()}};
  std::span<int32_t> rest = values;
  for (const WeightedVector& vector : vectors) {
    const float own = own_step(vector, step);
    const std::span<int32_t> part = rest.first(vector.entries.size());
    for (size_t i = 0; i < part.size(); ++i) part[i] = nearest_integer(vector.entries[i] / own);
    put_step(payload.pieces[0], own, take_differences_if_smaller(part));
    rest = rest.subspan(part.size());
  }
  const auto source = [&](size_t first, std::span<int32_t> part) {
    std::copy_n(&values[first], part.size(), part.begin());
  };
  payload.add(write_values(values.size(), source, executor));
  return payload;
}

size_t count_to_keep(const PrincipalComponents& found, ComponentsWanted wanted) {
  if (wanted.share == 0) return std::min(wanted.count, found.energies.size());
  const size_t count = found.count_for(wanted.share);
  if (count <= found.energies.size()) return count;
  throw Error(ErrorKind::kUnprocessable, "target_unreachable",
              "That variance needs more than " + std::to_string(kMostComponents) +
                  " components, which is pca's limit. Ask for less, or give a smaller width.");
}

Coded encode(std::span<const PrincipalComponents> channels, Size size, const Settings& settings,
             const Executor& executor) {
  Coded coded;
  size_t most = 0;
  double kept_energy = 0;
  double total_energy = 0;
  for (size_t channel = 0; channel < channels.size(); ++channel) {
    const PrincipalComponents& found = channels[channel];
    const size_t count = count_to_keep(found, wanted_by(settings));
    Payload payload = write_channel(found, count, size, executor);
    put_integer(coded.parameters, count, 2);
    const uint64_t step_bits = 8 * payload.pieces[0].size();
    coded.bits.push_back({rgb_name(static_cast<int>(channel), static_cast<int>(channels.size())),
                          {{"steps", step_bits}, {"vectors", 8 * payload.bytes() - step_bits}}});
    coded.payload.add(std::move(payload));
    most = std::max(most, count);
    kept_energy += found.energy_of(count);
    total_energy += found.total_energy;
  }
  const double share = total_energy > 0 ? kept_energy / total_energy : 1;
  coded.facts = {{"components", static_cast<int64_t>(most)},
                 {"variance", std::round(share * 1e8) / 1e8}};
  return coded;
}

// One decomposition, as deep as the most demanding of the settings, serves them all.
Encoder prepare(ImageView image, std::span<const Settings> all, const Executor& executor) {
  ComponentsWanted wanted;
  for (const Settings& settings : all) {
    wanted.count = std::max(wanted.count, wanted_by(settings).count);
    wanted.share = std::max(wanted.share, wanted_by(settings).share);
  }
  const auto channels = std::make_shared<std::vector<PrincipalComponents>>();
  for (int channel = 0; channel < image.channels; ++channel) {
    channels->push_back(principal_components(image, channel, wanted, executor));
  }
  return [channels, size = image.size(), &executor](const Settings& settings) {
    return encode(*channels, size, settings, executor);
  };
}

// Turns a vector's stored integers into its entries, in place.
void restore_vector(ByteReader& steps, std::span<double> entries) {
  const auto step = std::bit_cast<float>(static_cast<uint32_t>(steps.integer(4)));
  if (!std::isnormal(step)) throw damaged_stream("its step is out of range");
  double previous = 0;
  for (double& entry : entries) {
    previous = step < 0 ? previous + entry : entry;
    entry = previous * std::abs(step);
  }
}

Digest read_channel(ByteReader& payload, size_t count, Image& image, int channel,
                    const Executor& executor) {
  const size_t height = image.height();
  const size_t width = image.width();
  ByteReader steps(payload.take(4 * (1 + 2 * count)));
  Buffer<double> entries(height + count * (height + width));
  const auto sink = [&](size_t first, std::span<const int32_t> values) {
    std::ranges::copy(values, &entries[first]);
  };
  const Digest digest = read_values(payload, entries.size(), sink, executor);
  for (size_t i = 0, first = 0; i <= 2 * count; ++i) {
    const size_t length = i <= count ? height : width;
    restore_vector(steps, entries.span().subspan(first, length));
    first += length;
  }

  const MatrixView vectors = {entries.data() + height, count, height, height};
  const MatrixView scores = {vectors.data + count * height, count, width, width};
  const Segments bands = {height, kBandRows};
  executor.parallel_for(bands.count(), [&](size_t band) {
    const size_t top = bands.first(band);
    const Matrix sums =
        product(vectors.transposed().some_rows(top, bands.size(band)), scores, Executor());
    const size_t stride = image.channels();
    for (size_t y = 0; y < sums.rows(); ++y) {
      uint8_t* samples = image.row(static_cast<int>(top + y)) + channel;
      const double mean = entries[top + y];
      const std::span<const double> row = sums.row(y);
      for (size_t x = 0; x < row.size(); ++x) samples[x * stride] = to_sample(mean + row[x]);
    }
  });
  return digest;
}

size_t most_components(Size size) {
  return std::min<size_t>(kMostComponents, std::min(size.width, size.height));
}

Digest decode(ByteReader& parameters, ByteReader& payload, Image& image, const Executor& executor) {
  Digest digest = 0;
  for (int channel = 0; channel < image.channels(); ++channel) {
    const int count =
        parameters.integer_within(2, 0, most_components(image.size()), "number of components");
    digest += read_channel(payload, count, image, channel, executor);
  }
  return digest;
}

EncodeMemory encode_memory(Shape shape, const Settings& settings, size_t threads) {
  const ComponentsMemory memory =
      principal_components_memory(shape.size, wanted_by(settings), threads);
  const size_t values = (memory.components + 1) * (shape.size.width + shape.size.height + 4);
  return {4096 + shape.channels * values * 3,
          (shape.channels - 1) * memory.result + memory.peak + value_list_memory(threads),
          shape.channels * memory.result};
}

size_t decode_memory(Shape shape, size_t threads) {
  const Size size = shape.size;
  const size_t workers = std::min(threads, Segments{size_t(size.height), kBandRows}.count());
  const size_t entries = (most_components(size) + 1) * (size.width + size.height) +
                         workers * kBandRows * (size.width + 96);
  return entries * sizeof(double) + value_list_memory(threads);
}

}  // namespace

Codec pca_codec() {
  return {5, "pca", {kComponents, kVariance}, prepare, decode, encode_memory, decode_memory};
}

}  // namespace tessera::study
