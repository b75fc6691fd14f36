#include "codec/jpeg/perceptual/chroma_loss.h"

#include "codec/jpeg/core/tables.h"
#include "codec/jpeg/perceptual/chunk_sample.h"
#include "codec/jpeg/perceptual/steps.h"

namespace tessera::jpeg {
namespace {

struct Losses {
  void add(const Losses& other) {
    squares += other.squares;
    blocks += other.blocks;
  }

  double squares = 0;
  double blocks = 0;
};

}  // namespace

float chroma_loss(ImageView image, const Recipe& recipe) {
  const Frame frame(image.size(), image.channels, Subsampling::k444);
  const SpectrumSource source = transform_on_demand(image, frame, nullptr);
  const std::array reciprocals = {fitted_steps(recipe, frame, 1, {}).reciprocal_ideal,
                                  fitted_steps(recipe, frame, 2, {}).reciprocal_ideal};
  const auto add_chunk = [&](ChunkPosition chunk, Losses& sums) {
    ChunkSpectra spectra;
    source(chunk, spectra);
    Lanes<float> lost{};  // squared steps, in the upper half of either axis
    for (int i = 0; i < 2 * 64; ++i) {
      const int position = i % 64;
      if (kZigzag[position] % 8 < 4 && kZigzag[position] / 8 < 4) continue;
      for (int lane = 0; lane < kLanes; ++lane) {
        const float steps =
            spectra.tiles[1 + i / 64][position][lane] * reciprocals[i / 64][position];
        lost[lane] += steps * steps;
      }
    }
    for (int lane = 0; lane < used_lanes(frame, chunk.column); ++lane) {
      sums.add({double{lost[lane]} * lost[lane], 1});
    }
  };
  const auto losses = ChunkSample(frame, 256).total<Losses>(Executor(), add_chunk);
  return static_cast<float>(std::log2(losses.squares / losses.blocks + 1e-12) / 2);
}

}  // namespace tessera::jpeg
