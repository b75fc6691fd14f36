#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace tessera::service {

// The origins in a value of --cors-origin, which has commas or blanks between them, each as a
// browser would write it. Throws an Error for one that no browser could send.
std::vector<std::string> parse_origins(std::string_view text);

}  // namespace tessera::service
