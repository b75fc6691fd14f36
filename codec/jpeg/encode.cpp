#include "codec/jpeg/encode.h"

#include "codec/jpeg/encoder/coefficients.h"
#include "codec/jpeg/encoder/sequential.h"
#include "codec/jpeg/perceptual/recipe.h"

namespace tessera::jpeg {

Encoded encode(ImageView image, const EncodeSettings& settings, const Executor& executor) {
  const Recipe recipe = choose_recipe(image, settings, settings.quality);
  const Frame frame(image.size(), image.channels, recipe.subsampling);
  return follow_recipe(recipe, frame, transform_on_demand(image, frame, recipe.lightness()),
                       executor);
}

size_t encode_memory(Size size, int channels, const EncodeSettings& settings, size_t threads) {
  constexpr size_t kScratchPerThread = size_t{512} << 10;
  const Frame frame(size, channels, finest_subsampling(settings));
  const size_t samples = Coefficients::bytes_for(frame) / sizeof(int16_t);
  // The stream exists in pieces and then whole. A noisy photo comes to about half of this.
  const size_t stream = samples / (settings.quality > 95 ? 1 : settings.quality > 85 ? 2 : 4);
  const bool counts_symbols = settings.huffman == Huffman::kOptimized ||
                              (!settings.huffman && settings.effort != Effort::kFast);
  return threads * kScratchPerThread + 2 * stream + (counts_symbols ? held_token_bytes(frame) : 0) +
         (may_be_progressive(settings) ? Coefficients::bytes_for(frame) + stream : 0);
}

}  // namespace tessera::jpeg
