#pragma once

namespace tessera::formats {

// What a result keeps of its upload's metadata. The colour profile always stays.
enum class MetadataPolicy { kKeep, kNoLocation, kStrip };

}  // namespace tessera::formats
