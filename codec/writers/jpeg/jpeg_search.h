#pragma once

#include "codec/jpeg/core/settings.h"
#include "codec/search/search.h"

namespace tessera::writers {

// Storing the image's transform makes each trial quicker. It never changes the result.
enum class Spectra { kStored, kOnDemand };

struct FoundJpeg {
  jpeg::Encoded encoded;
  std::optional<Error> shortfall;
};

// Searches for the quality, ignoring the one in `settings`.
FoundJpeg search_jpeg(ImageView image, const jpeg::EncodeSettings& settings,
                      const search::Target& target, Spectra spectra, const Executor& executor);

// As jpeg::encode_memory, with the spectra stored.
size_t jpeg_search_memory(Size size, int channels, const jpeg::EncodeSettings& settings,
                          size_t threads);

}  // namespace tessera::writers
