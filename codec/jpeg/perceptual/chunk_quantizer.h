#pragma once

#include <optional>

#include "codec/jpeg/perceptual/dc_levels.h"
#include "codec/jpeg/perceptual/refine.h"
#include "codec/jpeg/perceptual/steps.h"

namespace tessera::jpeg {

// All that is settled for a whole image before any of its levels are chosen.
struct ImageTables {
  const PerceptualModel* model = nullptr;
  std::array<ComponentSteps, 3> steps;
  std::array<SymbolCosts, 2> ac_costs;  // for luma and for chroma
  std::array<DcCosts, 2> dc_costs;
  std::optional<Refiner> refiner = {};  // for luma
  BlockProbe* probe = nullptr;
};

// Chooses the levels of one chunk, and uses its spectra up. Adds its blocks to `totals`, if given.
void quantize_chunk(const ImageTables& tables, const Frame& frame, ChunkPosition chunk,
                    ChunkSpectra& spectra, LevelTile* levels, std::array<MaskingTotals, 3>* totals);

}  // namespace tessera::jpeg
