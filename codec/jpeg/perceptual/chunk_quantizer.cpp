#include "codec/jpeg/perceptual/chunk_quantizer.h"

#include <cmath>

#include "codec/jpeg/encoder/forward_dct.h"
#include "codec/jpeg/encoder/quantize.h"
#include "codec/jpeg/perceptual/block_probe.h"
#include "codec/jpeg/perceptual/compensation.h"
#include "codec/jpeg/perceptual/exposure.h"

namespace tessera::jpeg {
namespace {

constexpr int kCbComponent = 1;
constexpr int kCrComponent = 2;
constexpr int kSweeps = 2;  // of the refiner; a third moves next to nothing

// A flat block with no colour takes none from its neighbours, whatever that would save.
void keep_greys(const Lanes<float>& original_dc, DcAims& aims) {
  constexpr float kDecisiveWorth = 1000;
  for (int lane = 0; lane < kLanes; ++lane) {
    if (std::abs(original_dc[lane]) + aims.largest_level[lane] > 0.01F) continue;
    aims.values[lane] = 0;
    aims.worths[lane] = kDecisiveWorth;
  }
}

// Each component is chosen knowing the errors of those before it: Cr, then Cb, then luma. Within a
// component DC comes last, for the same reason.
class ChunkQuantizer {
 public:
  ChunkQuantizer(const ImageTables& tables, const Frame& frame, ChunkPosition chunk,
                 ChunkSpectra& spectra, LevelTile* levels, std::array<MaskingTotals, 3>* totals)
      : tables_(tables),
        model_(*tables.model),
        frame_(frame),
        luma_(frame.components[0]),
        chunk_(chunk),
        tiles_(spectra.tiles.data()),
        textures_(spectra.textures.data()),
        levels_(levels),
        totals_(totals),
        finder_(spectra, luma_.blocks(), frame.channels() == 3, tables.steps[0].coarseness) {}

  void quantize() {
    DecodedChroma chroma;
    if (frame_.channels() == 1) {
      chroma = {};
    } else {
      quantize_chroma(chroma);
    }
    quantize_luma(chroma);
    blank_padding_blocks(frame_, chunk_, levels_);
  }

 private:
  void quantize_chroma(DecodedChroma& decoded) {
    SpectrumTile shading;
    average_lightness(tiles_, {luma_.across, luma_.down}, shading);
    forward_dct(shading, shading);
    const std::array colours = {tiles_[luma_.blocks()].values[0],
                                tiles_[luma_.blocks() + 1].values[0]};
    const auto quantize_one = [&](int c, int block, SampleTile& samples) {
      const BlockWeights weights = choose_ac(c, block);
      DcAims aims = dc_aims(c, block, weights, shading, finder_.lightness());
      keep_greys(colours[block - luma_.blocks()], aims);
      choose_dc(c, block, {&aims, 1});
      dequantize(levels_[block], tables_.steps[c].in_zigzag_order, samples);
      restore_samples(samples, samples);
    };
    const int cb = luma_.blocks();
    const int cr = cb + 1;
    quantize_one(kCrComponent, cr, decoded.cr);

    const ComponentSteps& cr_steps = tables_.steps[kCrComponent];
    const auto [dc_share, ac_share] = model_.cb_from_cr;
    pass_losses(tiles_[cr], levels_[cr], cr_steps.trellis.reciprocal_steps, ac_share, tiles_[cb]);
    for (int lane = 0; lane < kLanes; ++lane) {
      const float coded = static_cast<float>(levels_[cr][0][lane]) * cr_steps.in_zigzag_order[0];
      tiles_[cb][0][lane] += dc_share * (tiles_[cr][0][lane] - coded);
    }
    quantize_one(kCbComponent, cb, decoded.cb);
  }

  void quantize_luma(const DecodedChroma& chroma) {
    const Size blocks = {luma_.across, luma_.down};
    std::array<SampleTile, kMaxLumaTiles> exposure;
    if (tables_.refiner) measure_exposure(model_.exposure, tiles_, blocks, exposure.data());
    // Just over half a step of DC, so that flat white stays exactly white.
    const float overshoot = std::min(16.0F, 0.6F * (tables_.steps[0].in_zigzag_order[0] - 1) / 8);
    solve_luma(model_.lightness, chroma, blocks, overshoot, tiles_);
    std::array<DcAims, kMaxLumaTiles> aims;
    for (int block = 0; block < luma_.blocks(); ++block) {
      forward_dct(tiles_[block], tiles_[block]);
      const BlockWeights weights = choose_ac(0, block);
      if (tables_.refiner) {
        tables_.refiner->refine(tiles_[block], weights, exposure[block], kSweeps, levels_[block]);
      }
      aims[block] = dc_aims(0, block, weights, tiles_[block], textures_[block].mean);
    }
    choose_dc(0, 0, std::span(aims).first(luma_.blocks()));
  }

  BlockWeights choose_ac(int c, int block) {
    const ChannelModel& channel = model_.channels[c];
    const ComponentSteps& steps = tables_.steps[c];
    SpectrumTile& spectrum = tiles_[block];
    const Lanes<float> error = rounding_error(spectrum, steps.reciprocal_ideal);
    const Features& features =
        finder_.of_block(block, error, measure_low_frequencies(spectrum, steps.reciprocal_ideal));
    if (totals_) (*totals_)[c].add(features, error, channel, used_lanes(frame_, chunk_.column));
    BlockWeights weights = block_weights(features, channel, steps.centre);
    if (tables_.probe) tables_.probe->before_choosing(chunk_, block, features, weights);
    fold_losses(steps.trellis.reciprocal_steps, channel.folding, spectrum);
    quantize_trellis(spectrum, steps.trellis, weights, tables_.ac_costs[std::min(c, 1)],
                     levels_[block]);
    return weights;
  }

  // Gives back the light that the AC levels lost, and leans towards the neighbours, since a blotch
  // shows more than a slightly flattened swell. The aim is left in the block's spectrum too.
  DcAims dc_aims(int c, int block, const BlockWeights& weights, const SpectrumTile& shading,
                 const Lanes<float>& lightness) {
    const ChannelModel& channel = model_.channels[c];
    const ComponentSteps& steps = tables_.steps[c];
    const AcLosses losses =
        measure_ac_losses(tiles_[block], levels_[block], steps.trellis.reciprocal_steps, shading);
    const float black = -128 - model_.lightness.pedestal;
    const float keeping = channel.light_keeping / 8;
    const float smoothing = 8 * channel.smoothing;
    const float reach = std::max(channel.smoothing_reach, 0.0F) * steps.in_zigzag_order[0];
    const float worth = steps.dc_worth;
    const Lanes<float>& rise = finder_.rise_around(c);
    DcAims aims = {tiles_[block].values[0], weights.dc, losses.largest_level};
    for (int lane = 0; lane < kLanes; ++lane) {
      const float lean = smoothing * rise[lane];
      const float raised = lean > -reach ? lean : -reach;
      aims.values[lane] += keeping * losses.of_light[lane] / (lightness[lane] - black) +
                           (raised < reach ? raised : reach);
      aims.worths[lane] *= worth;
    }
    tiles_[block].values[0] = aims.values;
    return aims;
  }

  void choose_dc(int c, int first_block, std::span<const DcAims> aims) {
    const ComponentSteps& steps = tables_.steps[c];
    choose_dc_levels(aims, steps.in_zigzag_order[0], tables_.dc_costs[std::min(c, 1)],
                     levels_ + first_block);
    if (!tables_.probe) return;
    for (int block = first_block; block < first_block + std::ssize(aims); ++block) {
      tables_.probe->after_choosing(chunk_, block, steps, tiles_[block], levels_[block]);
    }
  }

  const ImageTables& tables_;
  const PerceptualModel& model_;
  const Frame& frame_;
  const Component& luma_;
  ChunkPosition chunk_;
  SpectrumTile* tiles_;
  const Texture* textures_;
  LevelTile* levels_;
  std::array<MaskingTotals, 3>* totals_;
  FeatureFinder finder_;
};

}  // namespace

void quantize_chunk(const ImageTables& tables, const Frame& frame, ChunkPosition chunk,
                    ChunkSpectra& spectra, LevelTile* levels,
                    std::array<MaskingTotals, 3>* totals) {
  ChunkQuantizer(tables, frame, chunk, spectra, levels, totals).quantize();
}

}  // namespace tessera::jpeg
