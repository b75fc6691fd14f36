#include "codec/jpeg/perceptual/quantizer.h"

#include <memory>

#include "codec/jpeg/encoder/tokenize.h"
#include "codec/jpeg/perceptual/chunk_quantizer.h"
#include "codec/jpeg/perceptual/chunk_sample.h"

namespace tessera::jpeg {
namespace {

// What a sample of chunks shows of the image.
struct Survey {
  void add(const Survey& other) {
    symbols.add(other.symbols);
    for (size_t c = 0; c < masking.size(); ++c) masking[c].add(other.masking[c]);
  }

  Histograms symbols;
  std::array<MaskingTotals, 3> masking;
};

// Counts that would give exactly the standard table's code lengths.
SymbolCosts standard_costs(bool chroma) {
  SymbolCounts counts{};
  const auto codes = standard_ac_table(chroma).codes();
  for (int symbol = 0; symbol < 256; ++symbol) {
    if (codes[symbol].length > 0) counts[symbol] = 1 << (24 - codes[symbol].length);
  }
  return SymbolCosts(counts);
}

Survey survey(const ImageTables& tables, const Frame& frame, const SpectrumSource& source,
              size_t chunks, const Executor& executor) {
  const auto add_chunk = [&](ChunkPosition chunk, Survey& sums) {
    ChunkSpectra spectra;
    source(chunk, spectra);
    std::array<LevelTile, kMaxTiles> levels;
    quantize_chunk(tables, frame, chunk, spectra, levels.data(), &sums.masking);
    Tokenizer tokenizer(frame);
    Buffer<Token> tokens(tokenizer.max_tokens());
    const int lanes = used_lanes(frame, chunk.column);
    sums.symbols.add(tokens.span().first(tokenizer.tokenize(levels.data(), lanes, tokens.data())));
  };
  return ChunkSample(frame, chunks).total<Survey>(executor, add_chunk);
}

// The steps depend on the weights and the weights on the steps, and the symbols' costs on both. A
// few surveys, each with the tables that the last one gave, bring them into agreement.
ImageTables settle_tables(const Recipe& recipe, const Frame& frame, const SpectrumSource& source,
                          const Executor& executor) {
  const bool thorough = recipe.effort == Effort::kMax;
  ImageTables tables = {.model = recipe.model,
                        .steps = {},
                        .ac_costs = {standard_costs(false), standard_costs(true)},
                        .dc_costs = {DcCosts(), DcCosts()}};
  const auto set_steps = [&](const std::array<MaskingTotals, 3>& masking) {
    for (int c = 0; c < frame.channels(); ++c) {
      tables.steps[c] = fitted_steps(recipe, frame, c, masking);
    }
  };
  set_steps({});
  const std::vector<size_t> samples =
      thorough ? std::vector<size_t>{96, 256, 1024} : std::vector<size_t>{24, 72};
  for (const size_t chunks : samples) {
    const Survey found = survey(tables, frame, source, chunks, executor);
    set_steps(found.masking);
    if (recipe.huffman == Huffman::kStandard) continue;
    for (const int c : {0, 1}) {
      tables.ac_costs[c] = SymbolCosts(found.symbols.of_table(ac_table(c)));
      tables.dc_costs[c] = DcCosts(found.symbols.of_table(dc_table(c)));
    }
  }
  const ComponentSteps& luma = tables.steps[0];
  if (thorough) tables.refiner.emplace(tables.ac_costs[0], luma.trellis, luma.exposed_shares);
  tables.probe = recipe.probe;
  return tables;
}

}  // namespace

LevelSource perceptual_levels(const Recipe& recipe, Frame& frame, const SpectrumSource& spectra,
                              const Executor& executor) {
  const auto tables =
      std::make_shared<ImageTables>(settle_tables(recipe, frame, spectra, executor));
  for (int c = 0; c < frame.channels(); ++c) frame.components[c].steps = tables->steps[c].steps;
  return [tables, &frame, &spectra](ChunkPosition chunk, LevelTile* levels) {
    ChunkSpectra own;
    spectra(chunk, own);
    quantize_chunk(*tables, frame, chunk, own, levels, nullptr);
  };
}

}  // namespace tessera::jpeg
