#pragma once

#include <span>

#include "codec/formats/metadata/changes.h"
#include "codec/formats/metadata/policy.h"
#include "codec/formats/picture/metadata.h"

// What carrying metadata into a JPEG and into any other file have in common.
namespace tessera::formats::metadata {

Changes changes_for(const Metadata& metadata, MetadataPolicy policy, const Geometry& geometry);

// One warning for all of `things`, which are in words such as "a depth map".
void warn_left_out(std::span<const std::string> things, Warnings& warnings);

}  // namespace tessera::formats::metadata
