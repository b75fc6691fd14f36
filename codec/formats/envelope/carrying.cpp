#include "codec/formats/envelope/carrying.h"

#include "codec/formats/metadata/read_metadata.h"

namespace tessera::formats::metadata {

Changes changes_for(const Metadata& metadata, MetadataPolicy policy, const Geometry& geometry) {
  return {geometry, combined(turn_to_stored(metadata), geometry.applied),
          policy == MetadataPolicy::kNoLocation, orientation_of(metadata)};
}

}  // namespace tessera::formats::metadata
