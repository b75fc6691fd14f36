#pragma once

#include "codec/archive/scans/coded_image.h"
#include "codec/image/limits.h"

// An archive's fields. docs/archive-format.md defines them.
namespace tessera::archive {

using Sha256 = std::array<uint8_t, 32>;

inline constexpr uint64_t kLongestOriginal = UINT32_MAX;

// So that a small archive can't make its reader allocate much.
constexpr bool is_plausible(uint64_t original_bytes, uint64_t archive_bytes) {
  return original_bytes <= std::min(kLongestOriginal, 4096 * archive_bytes + (1 << 20));
}

// The original is its images' modelled scans, and literals in all the gaps that those leave.
struct Layout {
  uint64_t length = 0;
  Sha256 digest{};
  std::vector<CodedImage> images;
  bool literals_are_deflated = false;
  ByteSpan literals;
};

Bytes write_layout(const Layout& layout);

// What an image adds to an archive.
size_t written_size(const CodedImage& image);

// The spans point into the archive. Throws truncated_stream, damaged_stream, newer_version or
// image_too_large.
Layout read_layout(ByteSpan archive, const ImageLimits& limits);

// In order. Throws damaged_stream if two scans overlap.
std::vector<Extent> literal_extents(const Layout& layout);

}  // namespace tessera::archive
