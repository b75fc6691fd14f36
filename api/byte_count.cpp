#include "api/byte_count.h"

#include <algorithm>
#include <array>
#include <cctype>

#include "api/spelling.h"

namespace tessera::api {
namespace {

struct Unit {
  std::string_view name;
  uint64_t bytes;
};

// The largest first.
constexpr std::array<Unit, 7> kUnits = {{{"GiB", 1 << 30},
                                         {"GB", 1'000'000'000},
                                         {"MiB", 1 << 20},
                                         {"MB", 1'000'000},
                                         {"KiB", 1 << 10},
                                         {"kB", 1000},
                                         {"B", 1}}};

std::optional<uint64_t> unit_named(std::string_view written) {
  const auto is = [&](std::string_view name) {
    return std::ranges::equal(written, name, [](unsigned char a, unsigned char b) {
      return std::tolower(a) == std::tolower(b);
    });
  };
  for (const Unit& unit : kUnits) {
    if (is(unit.name) || is(unit.name.substr(0, unit.name.size() - 1))) return unit.bytes;
  }
  return std::nullopt;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

}  // namespace

std::optional<uint64_t> parse_byte_count(std::string_view text, uint64_t bare_unit) {
  text = trimmed(text);
  const std::string_view whole = take_digits(text);
  std::string_view fraction;
  if (text.starts_with('.')) {
    text.remove_prefix(1);
    fraction = take_digits(text);
  }
  const std::optional<uint64_t> unit = text.empty() ? bare_unit : unit_named(trimmed(text));
  if (!unit || (whole.empty() && fraction.empty())) return std::nullopt;
  // In much of the world, 500.000 is half a million.
  if (*unit == 1 && !fraction.empty() && fraction != "0") return std::nullopt;

  // In whole numbers, since 4.35 times 1000 is under 4350 in floating point.
  uint64_t bytes = 0;
  for (const char digit : whole) {
    if (bytes > UINT64_MAX / 20) return std::nullopt;
    bytes = bytes * 10 + (digit - '0') * *unit;
  }
  uint64_t part = 0;
  for (size_t i = fraction.size(); i-- > 0;) part = (part + (fraction[i] - '0') * *unit) / 10;
  return bytes + part;
}

std::string describe_bytes(uint64_t bytes) {
  const Unit& unit =
      *std::ranges::find_if(kUnits, [&](const Unit& each) { return bytes % each.bytes == 0; });
  return std::to_string(bytes / unit.bytes) + " " + std::string(unit.name);
}

}  // namespace tessera::api
