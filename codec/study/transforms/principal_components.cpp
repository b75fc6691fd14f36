#include "codec/study/transforms/principal_components.h"

#include <cmath>
#include <numeric>
#include <random>

#include "codec/study/coding/segments.h"

// Randomised subspace iteration (Halko, Martinsson and Tropp, 2011). It never forms X X^T, so its
// time grows with pixels times components. When the subspace is all of X's range it is exact.
namespace tessera::study {
namespace {

constexpr int kIterations = 4;

// A share of the variance this small is the arithmetic's own error.
constexpr double kNegligible = 1e-12;

size_t rank_limit(Size size) { return std::min(size.width, size.height); }

// Spare directions let the wanted ones converge in few iterations.
size_t subspace_size(size_t count, size_t rank) {
  return std::min(rank, count + std::clamp<size_t>(count / 3, 24, 64));
}

double dot(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

void subtract(std::span<double> from, std::span<const double> other, double times) {
  for (size_t i = 0; i < from.size(); ++i) from[i] -= times * other[i];
}

// Gram-Schmidt on rows `first` to `first + count`, given orthonormal rows before them. A row that
// depends on those before it becomes zero.
void orthonormalize_group(Matrix& basis, size_t first, size_t count, const Executor& executor) {
  std::vector<double> before(count);
  for (size_t i = 0; i < count; ++i) before[i] = dot(basis.row(first + i), basis.row(first + i));
  if (first > 0) {
    const MatrixView done = basis.view().some_rows(0, first);
    const Matrix overlaps =
        product(basis.view().some_rows(first, count), done.transposed(), executor);
    const Matrix known = product(overlaps, done, executor);
    for (size_t i = 0; i < count; ++i) subtract(basis.row(first + i), known.row(i), 1);
  }
  for (size_t i = 0; i < count; ++i) {
    const std::span<double> row = basis.row(first + i);
    for (size_t j = first; j < first + i; ++j) subtract(row, basis.row(j), dot(row, basis.row(j)));
    const double left = dot(row, row);
    const double scale = left > before[i] * kNegligible * kNegligible ? 1 / std::sqrt(left) : 0;
    for (double& entry : row) entry *= scale;
  }
}

Matrix orthonormalized(Matrix basis, const Executor& executor) {
  const Segments groups = {basis.rows(), 16};
  for (size_t group = 0; group < groups.count(); ++group) {
    // The second round removes what rounding left of the first.
    for (int round = 0; round < 2; ++round) {
      orthonormalize_group(basis, groups.first(group), groups.size(group), executor);
    }
  }
  return basis;
}

Matrix random_matrix(size_t rows, size_t columns) {
  std::mt19937 random(1);
  Matrix matrix(rows, columns);
  for (double& entry : matrix.entries()) entry = static_cast<double>(random()) / 0x1p31 - 1;
  return matrix;
}

Matrix centred_rows(ImageView image, int channel, PrincipalComponents& result,
                    const Executor& executor) {
  Matrix centred(image.height, image.width);
  result.means.resize(image.height);
  std::vector<double> energies(image.height);
  const Segments bands = {centred.rows(), 32};
  executor.parallel_for(bands.count(), [&](size_t band) {
    for (size_t y = bands.first(band); y < bands.first(band) + bands.size(band); ++y) {
      const uint8_t* samples = image.row(static_cast<int>(y)) + channel;
      int sum = 0;
      for (int x = 0; x < image.width; ++x) sum += samples[x * image.channels];
      const double mean = static_cast<double>(sum) / image.width;
      const std::span<double> row = centred.row(y);
      for (int x = 0; x < image.width; ++x) row[x] = samples[x * image.channels] - mean;
      result.means[y] = mean;
      energies[y] = dot(row, row);
    }
  });
  result.total_energy = std::accumulate(energies.begin(), energies.end(), 0.0);
  return centred;
}

void find_leading(MatrixView centred, size_t count, PrincipalComponents& result,
                  const Executor& executor) {
  const size_t rank = std::min(centred.rows, centred.columns);
  const size_t size = subspace_size(count, rank);
  result.vectors = {};
  result.scores = {};
  Matrix basis;
  Matrix projected = random_matrix(size, centred.columns);
  for (int round = 0; round <= (size == rank ? 0 : kIterations); ++round) {
    basis = orthonormalized(product(projected, centred.transposed(), executor), executor);
    projected = product(basis, centred, executor);
  }
  const Eigensystem system =
      symmetric_eigensystem(product(projected, projected.view().transposed(), executor));
  result.energies.clear();
  for (const double energy : std::span(system.values).first(count)) {
    if (energy > kNegligible * result.total_energy) result.energies.push_back(energy);
  }
  const MatrixView leading = system.vectors.view().some_rows(0, result.energies.size());
  result.vectors = product(leading, basis, executor);
  result.scores = product(leading, projected, executor);
}

}  // namespace

double PrincipalComponents::energy_of(size_t count) const {
  const auto leading = std::span(energies).first(std::min(count, energies.size()));
  return std::accumulate(leading.begin(), leading.end(), 0.0);
}

size_t PrincipalComponents::count_for(double share) const {
  double missing = (share - kMostComponents * kNegligible) * total_energy;
  size_t count = 0;
  for (; missing > 0; missing -= energies[count++]) {
    if (count == energies.size()) return count + 1;
  }
  return count;
}

PrincipalComponents principal_components(ImageView image, int channel, ComponentsWanted wanted,
                                         const Executor& executor) {
  PrincipalComponents result;
  const Matrix centred = centred_rows(image, channel, result, executor);
  const size_t most = std::min(kMostComponents, rank_limit(image.size()));
  size_t count = std::min(most, std::max<size_t>(wanted.count, wanted.share > 0 ? 32 : 1));
  for (;; count = std::min(most, 3 * count)) {
    find_leading(centred, count, result, executor);
    if (count == most || result.count_for(wanted.share) <= result.energies.size()) return result;
    // No later component is larger than the last one found, so some shares are plainly too far.
    const double last = result.energies.empty() ? 0 : result.energies.back();
    const double reachable = result.energy_of(count) + last * static_cast<double>(most - count);
    if (reachable < wanted.share * result.total_energy) return result;
  }
}

ComponentsMemory principal_components_memory(Size size, ComponentsWanted wanted, size_t threads) {
  const size_t rank = rank_limit(size);
  const size_t count = std::min(rank, wanted.share > 0 ? kMostComponents : wanted.count);
  const size_t subspace = subspace_size(count, rank);
  const size_t sides = size.width + size.height;
  const size_t result = (count + 1) * sides * sizeof(double);
  // The channel, an old and a new basis with their projections, the solver's matrices, and each
  // worker's share of a product.
  const size_t entries = size.pixels() + 2 * subspace * sides + 4 * subspace * subspace +
                         threads * 96 * (subspace + 64);
  constexpr size_t kKeptByTheHeap = 2 << 20;  // of the small matrices, once they are freed
  return {count, result, result + entries * sizeof(double) + kKeptByTheHeap};
}

}  // namespace tessera::study
