#include "codec/jpeg/perceptual/recipe.h"

#include <cmath>

#include "codec/base/error.h"
#include "codec/jpeg/core/tables.h"
#include "codec/jpeg/encoder/progressive.h"
#include "codec/jpeg/encoder/quantize.h"
#include "codec/jpeg/encoder/sequential.h"
#include "codec/jpeg/perceptual/chroma_loss.h"
#include "codec/jpeg/perceptual/quantizer.h"

namespace tessera::jpeg {
namespace {

constexpr int kLongestSide = 65'500;  // T.81 allows 65,535, but libjpeg doesn't

void check(ImageView image, const EncodeSettings& settings, double quality) {
  if (std::min(image.width, image.height) < 1 ||
      std::max(image.width, image.height) > kLongestSide ||
      (image.channels != 1 && image.channels != 3)) {
    throw invalid_option("A JPEG holds one or three channels and 1 to 65,500 pixels a side.");
  }
  if (quality < 1 || quality > 100) throw invalid_option("`quality` must be from 1 to 100.");
  if (settings.progressive == true && settings.huffman == Huffman::kStandard) {
    throw invalid_option("Progressive scans need optimised Huffman tables.");
  }
}

// Sets the frame's steps.
LevelSource annex_k_levels(double quality, Frame& frame, const SpectrumSource& spectra) {
  std::vector<PerPosition> reciprocals;  // by block of the MCU
  for (int c = 0; c < frame.channels(); ++c) {
    Component& component = frame.components[c];
    component.steps = scaled_table(c == 0 ? kAnnexKLuma : kAnnexKChroma, quality);
    reciprocals.insert(reciprocals.end(), component.blocks(), reciprocals_of(component.steps));
  }
  return [reciprocals, &frame, &spectra](ChunkPosition chunk, LevelTile* tiles) {
    ChunkSpectra chunk_spectra;
    spectra(chunk, chunk_spectra);
    for (size_t i = 0; i < reciprocals.size(); ++i) {
      quantize_nearest(chunk_spectra.tiles[i], reciprocals[i], tiles[i]);
    }
    blank_padding_blocks(frame, chunk, tiles);
  };
}

}  // namespace

Recipe choose_recipe(ImageView image, const EncodeSettings& settings, double quality) {
  check(image, settings, quality);
  const bool standard_by_default = settings.effort == Effort::kFast && settings.progressive != true;
  Recipe recipe = {
      .effort = settings.effort,
      .quality = quality,
      .subsampling = image.channels == 1 ? Subsampling::k444 : finest_subsampling(settings),
      .huffman =
          settings.huffman.value_or(standard_by_default ? Huffman::kStandard : Huffman::kOptimized),
      .progressive = may_be_progressive(settings) ? settings.progressive : false,
      .source = settings.source};
  const bool may_subsample =
      image.channels == 3 && !settings.subsampling && recipe.subsampling != Subsampling::k420;
  if (may_subsample && chroma_loss(image, recipe) < recipe.model->full_chroma_threshold) {
    recipe.subsampling = Subsampling::k420;
  }
  return recipe;
}

Encoded follow_recipe(const Recipe& recipe, Frame frame, const SpectrumSource& spectra,
                      const Executor& executor) {
  const LevelSource levels = recipe.effort == Effort::kFast
                                 ? annex_k_levels(recipe.quality, frame, spectra)
                                 : perceptual_levels(recipe, frame, spectra, executor);
  Encoded encoded = {
      {}, static_cast<int>(std::lround(recipe.quality)), recipe.subsampling, recipe.huffman, false};
  if (recipe.progressive == false) {
    encoded.stream = write_sequential(frame, levels, recipe.huffman,
                                      held_token_bytes(frame, recipe.quality), executor);
    return encoded;
  }
  const Coefficients coefficients(frame, levels, executor);
  encoded.stream = write_progressive(coefficients, ScanSearch::kQuick, executor);
  encoded.progressive = true;
  if (recipe.progressive == true) return encoded;
  // Levels that are held make their tokens quickly, so none are kept.
  Bytes sequential = write_sequential(frame, coefficients.as_source(), recipe.huffman, 0, executor);
  if (sequential.size() <= encoded.stream.size()) {
    encoded.stream = std::move(sequential);
    encoded.progressive = false;
  }
  return encoded;
}

}  // namespace tessera::jpeg
