#include "codec/formats/envelope/carrying.h"

#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/warnings.h"

namespace tessera::formats::metadata {

Changes changes_for(const Metadata& metadata, MetadataPolicy policy, const Geometry& geometry) {
  const bool upright = geometry.remaining == Orientation::kUpright;
  return {geometry, upright ? orientation_of(metadata) : Orientation::kUpright,
          policy == MetadataPolicy::kNoLocation};
}

void warn_left_out(std::span<const std::string> things, Warnings& warnings) {
  if (things.empty()) return;
  warnings.push_back(metadata_dropped("The result leaves out " + list_in_words(things) + "."));
}

}  // namespace tessera::formats::metadata
