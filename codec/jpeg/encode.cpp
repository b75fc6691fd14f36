#include "codec/jpeg/encode.h"

#include "codec/jpeg/encoder/coefficients.h"
#include "codec/jpeg/encoder/encoder_memory.h"
#include "codec/jpeg/encoder/sequential.h"
#include "codec/jpeg/encoder/tile.h"
#include "codec/jpeg/perceptual/recipe.h"

namespace tessera::jpeg {

Encoded encode(ImageView image, const EncodeSettings& settings, const Executor& executor) {
  const Recipe recipe = choose_recipe(image, settings, settings.quality);
  const Frame frame(image.size(), image.channels, recipe.subsampling);
  return follow_recipe(recipe, frame, transform_on_demand(image, frame, recipe.lightness()),
                       executor);
}

size_t most_stream_bytes(const Frame& frame, int quality) {
  const size_t samples = Coefficients::bytes_for(frame) / sizeof(int16_t);
  return samples / (quality > 95 ? 1 : quality > 85 ? 2 : 4);
}

// A stream is copied when it outgrows its room, unless tokens are held, which tell its size.
size_t encoder_memory(const Frame& frame, const EncodeSettings& settings, size_t stream_bytes,
                      size_t threads) {
  constexpr size_t kScratchPerThread = size_t{512} << 10;
  const size_t strips = Strips(frame).count;
  const size_t being_written = std::min(threads, strips) * (stream_bytes / strips);
  const size_t pieces = threads * kScratchPerThread + being_written + stream_bytes;
  if (may_be_progressive(settings))
    return pieces + Coefficients::bytes_for(frame) + 2 * stream_bytes;
  const bool counts_symbols = settings.huffman == Huffman::kOptimized ||
                              (!settings.huffman && settings.effort != Effort::kFast);
  return pieces +
         std::max(stream_bytes, counts_symbols ? held_token_bytes(frame, settings.quality) : 0);
}

size_t encode_memory(Size size, int channels, const EncodeSettings& settings, size_t threads) {
  const Frame frame(size, channels, finest_subsampling(settings));
  return encoder_memory(frame, settings, most_stream_bytes(frame, settings.quality), threads);
}

}  // namespace tessera::jpeg
