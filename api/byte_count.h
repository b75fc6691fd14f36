#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace tessera::api {

// Reads "500k", "1.5 MB" or "2MiB", in any letter case, rounding down to a whole byte. k, M and G
// are powers of 1000, and Ki, Mi and Gi of 1024; each may end in B. A bare number counts
// `bare_unit`s. Gives nothing for other text, or for a part of a single byte.
std::optional<uint64_t> parse_byte_count(std::string_view text, uint64_t bare_unit = 1);

// In the largest unit that says it exactly, such as "128 MiB" or "500 kB".
std::string describe_bytes(uint64_t bytes);

}  // namespace tessera::api
