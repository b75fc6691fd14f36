#pragma once

#include "codec/jpeg/perceptual/trellis.h"

namespace tessera::jpeg {

// The trellis weighs each coefficient's error alone, but errors add up in the picture. Together
// they can land beside an edge, where they show as ringing, or on it, where they don't. This search
// counts that.
//
// With e an AC coefficient's error in steps, w its worth in the trellis and s its exposed share, a
// block's error costs
//   sum over samples of exposure * (inverse DCT of sqrt(s * w) * e)^2 + sum of (1 - s) * w * e^2.
// With an exposure of 1 everywhere, that is the trellis's own cost.
class Refiner {
 public:
  Refiner(const SymbolCosts& costs, const TrellisTables& tables, const PerPosition& exposed_shares);

  // Goes `sweeps` times from the highest frequency to the lowest, and moves an AC level by one
  // wherever that lowers the cost in bits plus error.
  void refine(const SpectrumTile& spectrum, const BlockWeights& weights, const SampleTile& exposure,
              int sweeps, LevelTile& levels) const;

  struct Tables {
    TrellisTables trellis;
    PerPosition exposed_shares;
    // By 16 * run + size. Size 0 ends the block, which is free after the last position.
    std::array<float, size_t{64} * 16> symbol_costs{};
  };

 private:
  Tables tables_;
};

}  // namespace tessera::jpeg
