#pragma once

#include <string>
#include <string_view>

// Text in metadata, which states its encoding rarely and often wrongly.
namespace tessera::formats::metadata {

// UTF-8 that XML and JSON can hold, without control characters or space at its ends. Text that
// isn't UTF-8 is read as Latin-1.
std::string clean_text(std::string_view text);

// Only ASCII letters change.
std::string in_lower_case(std::string text);

}  // namespace tessera::formats::metadata
