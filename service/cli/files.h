#pragma once

#include <cstdint>

#include "service/cli/file.h"

// Whole files. Failures are std::system_error. The path - is standard input or output.
namespace tessera::service {

// At most the first `limit` bytes.
Bytes read_file(const std::filesystem::path& path, size_t limit = SIZE_MAX);

// All of it. An empty one is an Error.
Bytes read_image_file(const std::filesystem::path& path);

// Reads only its start. False for a file that can't be read.
bool holds_an_archive(const std::filesystem::path& path);

// Nobody ever sees part of the file, even after a crash. Makes its folder if need be. A device or
// a pipe is simply written to.
void write_atomically(const std::filesystem::path& path, ByteSpan bytes, mode_t mode = 0666);

// With control characters replaced, so that a file's name can't drive the terminal.
std::string printable(std::string text);

}  // namespace tessera::service
