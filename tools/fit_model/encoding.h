#pragma once

#include "codec/jpeg/perceptual/recipe.h"
#include "tools/fit_model/corpus.h"

namespace tessera::fit {

// An encoder that is being tried.
struct Candidate {
  const jpeg::PerceptualModel& model;
  Effort effort = Effort::kBalanced;
  Subsampling subsampling = Subsampling::k420;
  jpeg::BlockProbe* probe = nullptr;
};

// From 42 to 93, evenly on the scale of the quantiser's fineness.
double random_quality(std::mt19937& random);

Bytes encode_with(const Picture& picture, const Candidate& candidate, double quality);

// A size to compare candidates at: about what looks like libjpeg's `quality`.
size_t usual_bytes(const Picture& picture, double quality);

// Within about 1% of `bytes`, which `quality` comes near.
Bytes encode_to_size(const Picture& picture, const Candidate& candidate, double quality,
                     size_t bytes);

Image decoded(ByteSpan stream);

}  // namespace tessera::fit
