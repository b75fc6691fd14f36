#pragma once

#include "codec/jpeg/core/settings.h"
#include "codec/search/search.h"

namespace tessera::writers {

// Storing the image's transform makes each trial quicker. It never changes the result.
enum class Spectra {
  kStored,
  kStoredUpTo420,  // as many rows as fit in the memory that all of them take at 4:2:0
  kOnDemand,
};

// A search that may or may not choose fine chroma shouldn't have to reserve twice the memory.
Spectra spectra_for(Size size, const jpeg::EncodeSettings& settings);

struct FoundJpeg {
  jpeg::Encoded encoded;
  std::optional<Error> shortfall;
};

// Searches for the quality, ignoring the one in `settings`.
FoundJpeg search_jpeg(ImageView image, const jpeg::EncodeSettings& settings,
                      const search::Target& target, Spectra spectra, const Executor& executor);

// As jpeg::encode_memory, for trials of at most `stream_bytes`.
size_t jpeg_search_memory(Size size, int channels, const jpeg::EncodeSettings& settings,
                          Spectra spectra, size_t stream_bytes, size_t threads);

}  // namespace tessera::writers
