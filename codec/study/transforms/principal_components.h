#pragma once

#include "codec/image/image.h"
#include "codec/study/transforms/matrix.h"

namespace tessera::study {

// The eigenvalue solver's time grows with the cube of this, and it can't be stopped halfway.
inline constexpr size_t kMostComponents = 1024;

// The leading principal components of a channel X, each of whose rows has had its mean taken off.
struct PrincipalComponents {
  std::vector<double> means;
  double total_energy = 0;       // the sum of X's squared entries
  std::vector<double> energies;  // each component's part of that: n - 1 times its eigenvalue
  Matrix vectors;                // P, an eigenvector a row
  Matrix scores;                 // P X

  // The part of total_energy in the first `count`.
  double energy_of(size_t count) const;
  // The fewest that hold this share of the variance, or energies.size() + 1 if all fall short.
  size_t count_for(double share) const;
};

struct ComponentsWanted {
  size_t count = 0;
  double share = 0;  // of the variance; finds more, up to kMostComponents, until they hold it
};

// Returns fewer than wanted if the channel has no more.
PrincipalComponents principal_components(ImageView image, int channel, ComponentsWanted wanted,
                                         const Executor& executor);

struct ComponentsMemory {
  size_t components = 0;  // at most
  size_t result = 0;
  size_t peak = 0;
};

ComponentsMemory principal_components_memory(Size size, ComponentsWanted wanted, size_t threads);

}  // namespace tessera::study
