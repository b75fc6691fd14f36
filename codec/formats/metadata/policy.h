#pragma once

#include "tessera/choices.h"

namespace tessera::formats {

using tessera::MetadataPolicy;

// Whether the result keeps the photo's metadata at large, its gain map included.
inline bool keeps_descriptions(MetadataPolicy policy) {
  return policy == MetadataPolicy::kKeep || policy == MetadataPolicy::kNoLocation;
}

}  // namespace tessera::formats
