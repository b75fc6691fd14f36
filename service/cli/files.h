#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

#include "codec/base/bytes.h"

// Failures are std::system_error. The path - is standard input or output.
namespace tessera::service {

inline bool is_standard_stream(const std::filesystem::path& path) { return path == "-"; }

// At most the first `limit` bytes.
Bytes read_file(const std::filesystem::path& path, size_t limit = SIZE_MAX);

// All of it. An empty one is an Error.
Bytes read_image_file(const std::filesystem::path& path);

// Nobody ever sees part of the file, even after a crash. Makes its folder if need be. A device or
// a pipe is simply written to.
void write_atomically(const std::filesystem::path& path, ByteSpan bytes,
                      const std::filesystem::path& as_private_as = {});

// With control characters replaced, so that a file's name can't drive the terminal.
std::string printable(std::string text);

}  // namespace tessera::service
