#pragma once

#include "codec/jpeg/encoder/spectra.h"
#include "codec/jpeg/perceptual/model.h"

namespace tessera::jpeg {

class BlockProbe;

// EncodeSettings with every choice made.
struct Recipe {
  const Lightness* lightness() const {
    return effort == Effort::kFast ? nullptr : &model->lightness;
  }

  Effort effort = Effort::kFast;
  double quality = 0;  // a search uses fractions
  Subsampling subsampling = Subsampling::k444;
  Huffman huffman = Huffman::kStandard;
  std::optional<bool> progressive;  // unset: whichever is smaller
  std::optional<SourceQuantization> source;
  // Set, it leaves `quality` only the trellis to act on. Not for Effort::kFast, which has none.
  std::optional<std::array<QuantTable, 3>> held_steps = {};
  const PerceptualModel* model = &kFittedModel;  // the fitting tool tries others
  BlockProbe* probe = nullptr;                   // and watches what they do
};

// Throws kInvalidArgument for settings that contradict each other or an image that JPEG can't hold.
Recipe choose_recipe(ImageView image, const EncodeSettings& settings, double quality);

// Quantises and codes. `frame` gives the layout; its steps are set here.
Encoded follow_recipe(const Recipe& recipe, Frame frame, const SpectrumSource& spectra,
                      const Executor& executor);

}  // namespace tessera::jpeg
