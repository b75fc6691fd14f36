#include "codec/compat/released_wording.h"
#include "codec/jpeg/encoder/encoder_memory.h"
#include "codec/jpeg/target.h"
#include "codec/writers/jpeg/jpeg_search.h"

namespace tessera::jpeg {

Encoded encode_to_target(ImageView image, const EncodeSettings& settings, const Target& target,
                         const Executor& executor) try {
  auto bounds = search::target_of(
      {.max_bytes = target.max_bytes, .min_psnr = target.min_psnr, .min_ssim = target.min_ssim});
  if (!bounds) throw invalid_option("The target has no bound.");
  bounds->added_bytes = target.added_bytes;
  writers::FoundJpeg found =
      writers::search_jpeg(image, settings, *bounds, writers::Spectra::kStored, executor);
  if (found.shortfall) throw Error(*found.shortfall);
  return std::move(found.encoded);
} catch (const Error& error) {
  throw compat::released_wording(error);
}

size_t target_memory(Size size, int channels, const EncodeSettings& settings, size_t threads) {
  EncodeSettings finest = settings;
  finest.quality = 100;
  const size_t stream =
      most_stream_bytes({size, channels, finest_subsampling(finest)}, finest.quality);
  return writers::jpeg_search_memory(size, channels, finest, writers::Spectra::kStored, stream,
                                     threads);
}

}  // namespace tessera::jpeg
