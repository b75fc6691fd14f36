#pragma once

#include "codec/formats/metadata/changes.h"
#include "codec/formats/metadata/policy.h"
#include "codec/formats/picture/metadata.h"

// What carrying metadata into a JPEG and into any other file have in common.
namespace tessera::formats::metadata {

Changes changes_for(const Metadata& metadata, MetadataPolicy policy, const Geometry& geometry);

}  // namespace tessera::formats::metadata
