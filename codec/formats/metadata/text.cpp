#include "codec/formats/metadata/text.h"

#include <array>
#include <bit>
#include <cstdint>

namespace tessera::formats::metadata {
namespace {

// And free of the code points that XML forbids.
bool is_utf8(std::string_view text) {
  constexpr std::array<uint32_t, 5> kLeast = {0, 0, 0x80, 0x800, 0x10000};
  for (size_t at = 0; at < text.size();) {
    const auto first = static_cast<uint8_t>(text[at++]);
    const size_t length = std::countl_one(first);
    if (length == 0) continue;
    if (length == 1 || length > 4 || length - 1 > text.size() - at) return false;
    uint32_t code = first & (0x7F >> length);
    for (size_t i = 1; i < length; ++i, ++at) {
      if ((text[at] & 0xC0) != 0x80) return false;
      code = code << 6 | (text[at] & 0x3F);
    }
    const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    if (code < kLeast[length] || code > 0x10FFFF || surrogate || (code | 1) == 0xFFFF) return false;
  }
  return true;
}

}  // namespace

std::string clean_text(std::string_view text) {
  const bool latin1 = !is_utf8(text);
  std::string out;
  for (const char letter : text) {
    const auto byte = static_cast<uint8_t>(letter);
    if (byte >= 0x80 && latin1) {
      out += static_cast<char>(0xC0 | byte >> 6);
      out += static_cast<char>(0x80 | (byte & 0x3F));
    } else if (byte >= ' ' || letter == '\n' || letter == '\t') {
      out += letter;
    }
  }
  out.erase(out.find_last_not_of(" \t\n") + 1);
  return out.erase(0, out.find_first_not_of(" \t\n"));
}

std::string in_lower_case(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return text;
}

}  // namespace tessera::formats::metadata
