#include "codec/jpeg/perceptual/quantizer.h"

#include "codec/jpeg/encoder/forward_dct.h"
#include "codec/jpeg/encoder/quantize.h"
#include "codec/jpeg/encoder/tokenize.h"
#include "codec/jpeg/perceptual/chunk_sample.h"
#include "codec/jpeg/perceptual/masking.h"
#include "codec/jpeg/perceptual/steps.h"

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

class Quantizer {
 public:
  // The first survey settles the steps, and each one refines the symbols' costs.
  Quantizer(const Recipe& recipe, const Frame& frame, const SpectrumSource& source,
            const Executor& executor)
      : model_(*recipe.model), frame_(frame), source_(source) {
    const bool thorough = recipe.effort == Effort::kMax;
    const ChunkSample sample(frame, thorough ? 1024 : 96);
    set_steps(recipe, {});
    for (int round = 0; round < (thorough ? 3 : 2); ++round) {
      const auto survey = sample.total<Survey>(
          executor, [&](ChunkPosition chunk, Survey& sums) { survey_chunk(chunk, sums); });
      if (round == 0) set_steps(recipe, survey.masking);
      if (recipe.huffman == Huffman::kStandard) break;
      for (const int c : {0, 1}) costs_[c] = SymbolCosts(survey.symbols.of_table(ac_table(c)));
    }
  }

  const QuantTable& steps(int component) const { return steps_[component].steps; }

  void quantize(ChunkPosition chunk, LevelTile* levels, Survey* survey) const {
    ChunkSpectra spectra;
    source_(chunk, spectra);
    const Component& luma = frame_.components[0];
    FeatureFinder finder(spectra, luma.blocks(), frame_.channels() == 3);
    const auto quantize_block = [&](int c, int block) {
      const SpectrumTile& spectrum = spectra.tiles[block];
      const Lanes<float> error = rounding_error(spectrum, steps_[c].reciprocal_ideal);
      const Features& features = finder.of_block(block, error);
      const ChannelModel& channel = model_.channels[c];
      if (survey)
        survey->masking[c].add(features, error, channel, used_lanes(frame_, chunk.column));
      quantize_trellis(spectrum, steps_[c].trellis,
                       block_weights(features, channel, steps_[c].centre), costs_[std::min(c, 1)],
                       levels[block]);
    };

    DecodedChroma chroma;
    if (frame_.channels() == 1) chroma = {};
    for (int c = 1; c < frame_.channels(); ++c) {
      const int block = luma.blocks() + c - 1;
      quantize_block(c, block);
      SampleTile& decoded = c == 1 ? chroma.cb : chroma.cr;
      dequantize(levels[block], steps_[c].in_zigzag_order, decoded);
      restore_samples(decoded, decoded);
    }
    // Just over half a step of DC, so that flat white stays exactly white.
    const float overshoot = std::min(16.0F, 0.6F * static_cast<float>(steps(0)[0] - 1) / 8);
    solve_luma(model_.lightness, chroma, {luma.across, luma.down}, overshoot, spectra.tiles.data());
    for (int block = 0; block < luma.blocks(); ++block) {
      forward_dct(spectra.tiles[block], spectra.tiles[block]);
      quantize_block(0, block);
    }
    blank_padding_blocks(frame_, chunk, levels);
  }

 private:
  void set_steps(const Recipe& recipe, const std::array<MaskingTotals, 3>& masking) {
    for (int c = 0; c < frame_.channels(); ++c)
      steps_[c] = fitted_steps(recipe, frame_, c, masking);
  }

  void survey_chunk(ChunkPosition chunk, Survey& survey) const {
    std::array<LevelTile, kMaxTiles> levels;
    quantize(chunk, levels.data(), &survey);
    Tokenizer tokenizer(frame_);
    Buffer<Token> tokens(tokenizer.max_tokens());
    const int lanes = used_lanes(frame_, chunk.column);
    survey.symbols.add(
        tokens.span().first(tokenizer.tokenize(levels.data(), lanes, tokens.data())));
  }

  const PerceptualModel& model_;
  const Frame& frame_;
  const SpectrumSource& source_;
  std::array<ComponentSteps, 3> steps_;
  std::array<SymbolCosts, 2> costs_ = {standard_costs(false), standard_costs(true)};
};

}  // namespace

LevelSource perceptual_levels(const Recipe& recipe, Frame& frame, const SpectrumSource& spectra,
                              const Executor& executor) {
  const Quantizer quantizer(recipe, frame, spectra, executor);
  for (int c = 0; c < frame.channels(); ++c) frame.components[c].steps = quantizer.steps(c);
  return [quantizer](ChunkPosition chunk, LevelTile* levels) {
    quantizer.quantize(chunk, levels, nullptr);
  };
}

}  // namespace tessera::jpeg
