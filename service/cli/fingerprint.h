#pragma once

#include <cstdint>
#include <initializer_list>

#include "service/cli/file.h"

namespace tessera::service {

// A 64-bit XXH3 hash. It tells files apart at the speed of reading them, and is no defence against
// a forger.
using Fingerprint = uint64_t;

Fingerprint fingerprint(ByteSpan bytes);
inline Fingerprint fingerprint(std::string_view text) { return fingerprint(as_bytes(text)); }
Fingerprint combined(std::initializer_list<uint64_t> numbers);

// Of a file's bytes, which are read a piece at a time and also written to `copy` if there is one.
Fingerprint fingerprint_file(const std::filesystem::path& path, const File* copy = nullptr);

// Of its path and the time that it was made, so that a folder made anew under the same name, as on
// a formatted memory card, is another folder.
Fingerprint fingerprint_folder(const std::filesystem::path& path);

}  // namespace tessera::service
