#pragma once

#include "codec/container/fields.h"

// What every .tsr file has around its contents: a signature, a version, its length and a checksum.
// docs/tsr-format.md defines it.
namespace tessera::container {

inline constexpr std::string_view kMediaType = "application/vnd.tessera";

enum class Version : uint8_t { kStudy = 1, kArchive = 2 };

inline constexpr size_t kFrameBytes = 15;

// The contents are appended to what start_frame returns.
Bytes start_frame();
void finish_frame(Bytes& file, Version version);

// Makes the frame true of the contents that it holds.
void seal_frame(Bytes& file, Version version);

// Whether this is a .tsr file, even one that is cut off or has a damaged signature.
bool is_framed(ByteSpan file);

// Whether it is one that claims this version. The file's first five bytes are enough.
bool has_version(ByteSpan file, Version version);

// Returns the contents. Throws truncated_stream, damaged_stream or newer_version, all
// kUnprocessable, and unsupported_format for a sound file of our other version.
ByteSpan open_frame(ByteSpan file, Version version);

Error newer_version(const std::string& what);

}  // namespace tessera::container
