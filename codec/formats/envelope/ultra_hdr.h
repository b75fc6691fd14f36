#pragma once

#include "codec/base/executor.h"
#include "codec/formats/picture/gain_map.h"
#include "codec/formats/picture/geometry.h"
#include "codec/jpeg/core/settings.h"

// Writes a decoded gain map as Ultra HDR's second image, described for readers of both hdrgm XMP
// and ISO 21496-1.
namespace tessera::formats::metadata {

// A gain map's samples are multipliers, so tables fitted to the eye don't suit it.
inline constexpr jpeg::EncodeSettings kGainMapSettings = {.quality = 85,
                                                          .effort = jpeg::Effort::kFast,
                                                          .subsampling = jpeg::Subsampling::k444,
                                                          .huffman = jpeg::Huffman::kOptimized};

// The map must match the result's pixels.
Bytes ultra_hdr_image(const GainMap& map, const Executor& executor);

// For the main image, beside its XMP.
Bytes ultra_hdr_announcement();

struct UltraHdrMemory {
  size_t image = 0;
  size_t working = 0;  // which includes it
};

UltraHdrMemory ultra_hdr_memory(const PhotoInfo& info, const Geometry& geometry, size_t threads);

}  // namespace tessera::formats::metadata
