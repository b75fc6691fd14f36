#include "codec/formats/metadata/text.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdio>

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

void append_utf8(std::string& out, uint32_t code) {
  if (code < 0x80) return out.push_back(static_cast<char>(code));
  int following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>(0xFF80 >> following | code >> 6 * following);
  while (following-- > 0) out += static_cast<char>(0x80 | (code >> 6 * following & 0x3F));
}

}  // namespace

std::string clean_text(std::string_view text) {
  const bool latin1 = !is_utf8(text);
  std::string out;
  for (const char letter : text) {
    const auto byte = static_cast<uint8_t>(letter);
    if (byte >= 0x80 && latin1) {
      append_utf8(out, byte);
    } else if (byte >= ' ' || letter == '\n' || letter == '\t') {
      out += letter;
    }
  }
  out.erase(out.find_last_not_of(" \t\n") + 1);
  return out.erase(0, out.find_first_not_of(" \t\n"));
}

std::string from_utf16(ByteSpan text, Endian endian) {
  const auto unit = [&](size_t at) {
    return static_cast<uint32_t>(read_integer(text, at, 2, endian));
  };
  std::string out;
  for (size_t at = 0; unit(at) != 0; at += 2) {
    uint32_t code = unit(at);
    if (code >> 10 == 0x36 && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10 | (unit(at) & 0x3FF));
    }
    const bool is_character = code >> 11 != 0x1B && code != 0xFEFF && (code | 1) != 0xFFFF;
    if (is_character) append_utf8(out, code);
  }
  return clean_text(out);
}

std::string in_lower_case(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return text;
}

std::string in_hex(uint16_t number) {
  std::array<char, 8> digits{};
  std::snprintf(digits.data(), digits.size(), "0x%04X", number);
  return digits.data();
}

std::string decimal(double number) {
  constexpr double kLargest = 1e15;
  number = std::isnan(number) ? 0 : std::clamp(number, -kLargest, kLargest);
  std::array<char, 32> digits{};
  char* end = std::to_chars(digits.begin(), digits.end(), number, std::chars_format::fixed, 6).ptr;
  std::string text(digits.data(), end);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) text.pop_back();
  return text == "-0" ? "0" : text;
}

std::vector<double> numbers_in(std::string_view text) {
  constexpr size_t kMost = 8;
  std::vector<double> numbers;
  while (numbers.size() < kMost) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n,/+"), text.size()));
    double number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || !std::isfinite(number)) break;
    numbers.push_back(number);
    text.remove_prefix(end - text.data());
  }
  return numbers;
}

std::string printable_name(std::string_view name) {
  std::string text(name.substr(0, 16));
  for (char& c : text) {
    if (c < ' ' || c > 'z' || c == '`') c = '?';
  }
  return text;
}

}  // namespace tessera::formats::metadata
