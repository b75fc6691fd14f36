#include "codec/jpeg/perceptual/quantizer.h"

#include "codec/jpeg/encoder/quantize.h"
#include "codec/jpeg/encoder/tokenize.h"
#include "codec/jpeg/perceptual/chunk_sample.h"
#include "codec/jpeg/perceptual/masking.h"
#include "codec/jpeg/perceptual/steps.h"

namespace tessera::jpeg {
namespace {

// Sums over one component's blocks, each counted by how much there is to code in it.
struct MaskingTotals {
  double weight = 1e-9;
  double activity = 0;
  double log_weight = 0;
};

struct Survey {
  void add(const Survey& other) {
    for (size_t c = 0; c < components.size(); ++c) {
      components[c].weight += other.components[c].weight;
      components[c].activity += other.components[c].activity;
      components[c].log_weight += other.components[c].log_weight;
    }
  }

  std::array<MaskingTotals, 3> components;
};

class Quantizer {
 public:
  // Learns the image's masking, and then its symbols' costs, from a sample.
  Quantizer(const Recipe& recipe, const Frame& frame, const SpectrumSource& spectra,
            const Executor& executor)
      : model_(*recipe.model), frame_(frame), spectra_(spectra) {
    const bool thorough = recipe.effort == Effort::kMax;
    const ChunkSample sample(frame, thorough ? 1024 : 128);
    set_steps(recipe, 0);
    const Survey survey = sample.total<Survey>(
        executor, [&](ChunkPosition chunk, Survey& sums) { survey_chunk(chunk, sums); });
    const MaskingTotals& luma = survey.components[0];
    set_steps(recipe, static_cast<float>(luma.activity / luma.weight));
    for (int c = 0; c < frame.channels(); ++c) {
      const MaskingTotals& totals = survey.components[c];
      centres_[c] =
          model_.channels[c].centring * static_cast<float>(totals.log_weight / totals.weight);
    }
    if (recipe.huffman == Huffman::kStandard) {
      use_standard_costs();
    } else {
      for (int round = 0; round < (thorough ? 2 : 1); ++round) learn_costs(sample, executor);
    }
  }

  const QuantTable& steps(int component) const { return steps_[component].steps; }

  void operator()(ChunkPosition chunk, LevelTile* tiles) const {
    for_each_block(chunk, [&](int c, int block, SpectrumTile& spectrum, const Features& features,
                              const Lanes<float>&) {
      quantize_trellis(spectrum, steps_[c].trellis,
                       block_weights(features, model_.channels[c], centres_[c]),
                       costs_[c == 0 ? 0 : 1], tiles[block]);
    });
    blank_padding_blocks(frame_, chunk, tiles);
  }

 private:
  void set_steps(const Recipe& recipe, float busyness) {
    for (int c = 0; c < frame_.channels(); ++c)
      steps_[c] = fitted_steps(recipe, frame_, c, busyness);
  }

  template <typename Visit>
  void for_each_block(ChunkPosition chunk, const Visit& visit) const {
    ChunkSpectra spectra;
    spectra_(chunk, spectra);
    const int luma_blocks = frame_.components[0].blocks();
    FeatureFinder finder(spectra, luma_blocks, frame_.channels() == 3);
    for (int block = 0; block < luma_blocks + frame_.channels() - 1; ++block) {
      const int c = std::max(0, block + 1 - luma_blocks);
      const Lanes<float> error = rounding_error(spectra.tiles[block], steps_[c].reciprocal_ideal);
      visit(c, block, spectra.tiles[block], finder.of_block(block, error), error);
    }
  }

  void survey_chunk(ChunkPosition chunk, Survey& survey) const {
    for_each_block(chunk, [&](int c, int, const SpectrumTile&, const Features& features,
                              const Lanes<float>& error) {
      const Lanes<float> low = log_weights(features, model_.channels[c].low_masking);
      const Lanes<float> high = log_weights(features, model_.channels[c].high_masking);
      MaskingTotals& totals = survey.components[c];
      for (int lane = 0; lane < used_lanes(frame_, chunk.column); ++lane) {
        totals.weight += error[lane];
        totals.activity += error[lane] * features[kActivity][lane];
        totals.log_weight += error[lane] * (low[lane] + high[lane]) / 2;
      }
    });
  }

  void use_standard_costs() {
    for (const bool chroma : {false, true}) {
      SymbolCounts counts{};
      const auto codes = standard_ac_table(chroma).codes();
      for (int symbol = 0; symbol < 256; ++symbol) {
        if (codes[symbol].length > 0) counts[symbol] = 1 << (24 - codes[symbol].length);
      }
      costs_[chroma ? 1 : 0] = SymbolCosts(counts);
    }
  }

  void learn_costs(const ChunkSample& sample, const Executor& executor) {
    const auto counts =
        sample.total<Histograms>(executor, [&](ChunkPosition chunk, Histograms& sums) {
          std::array<LevelTile, kMaxTiles> tiles;
          (*this)(chunk, tiles.data());
          Tokenizer tokenizer(frame_);
          Buffer<Token> tokens(tokenizer.max_tokens());
          sums.add(tokens.span().first(
              tokenizer.tokenize(tiles.data(), used_lanes(frame_, chunk.column), tokens.data())));
        });
    costs_ = {SymbolCosts(counts.of_table(ac_table(0))), SymbolCosts(counts.of_table(ac_table(1)))};
  }

  const PerceptualModel& model_;
  const Frame& frame_;
  const SpectrumSource& spectra_;
  std::array<ComponentSteps, 3> steps_;
  std::array<float, 3> centres_{};
  std::array<SymbolCosts, 2> costs_ = {SymbolCosts(SymbolCounts{}),
                                       SymbolCosts(SymbolCounts{})};  // luma, chroma
};

}  // namespace

LevelSource perceptual_levels(const Recipe& recipe, Frame& frame, const SpectrumSource& spectra,
                              const Executor& executor) {
  const Quantizer quantizer(recipe, frame, spectra, executor);
  for (int c = 0; c < frame.channels(); ++c) frame.components[c].steps = quantizer.steps(c);
  return quantizer;
}

}  // namespace tessera::jpeg
