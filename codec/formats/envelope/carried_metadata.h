#pragma once

#include "codec/formats/envelope/envelope.h"
#include "codec/formats/metadata/resolution.h"

// Metadata for a file that has one place each for a profile, EXIF and XMP: a WebP, AVIF or PNG.
namespace tessera::formats {

struct CarrySettings {
  MetadataPolicy policy = MetadataPolicy::kKeep;
  Geometry geometry;  // with no orientation remaining
};

// True of the result's pixels. Empty means absent.
struct CarriedMetadata {
  Bytes icc;
  Bytes exif;       // a TIFF structure, from its "II" or "MM"
  std::string xmp;  // one packet, with the extended XMP and the IPTC in it
  // For a format with a field of its own. The EXIF states it too.
  std::optional<Resolution> resolution;
  Warnings warnings;  // for all that was left out without being asked for

  size_t bytes() const { return icc.size() + exif.size() + xmp.size(); }
};

CarriedMetadata carry_metadata(const Metadata& metadata, const CarrySettings& settings,
                               const Executor& executor);

// Upper estimates, from a quick look at the upload. `held` includes a CarriedMetadata.
EnvelopeMemory carried_metadata_memory(ByteSpan upload, const PhotoInfo& info);

}  // namespace tessera::formats
