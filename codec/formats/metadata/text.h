#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "codec/formats/parsing/integers.h"

// Text in metadata, which states its encoding rarely and often wrongly.
namespace tessera::formats::metadata {

// UTF-8 that XML and JSON can hold, without control characters or space at its ends. Text that
// isn't UTF-8 is read as Latin-1.
std::string clean_text(std::string_view text);

// As clean_text gives it, up to any zero.
std::string from_utf16(ByteSpan text, Endian endian);

// Only ASCII letters change.
std::string in_lower_case(std::string text);

// Such as "0x00FE".
std::string in_hex(uint16_t number);

// To six decimal places, with no exponent and no zeros at the end.
std::string decimal(double number);

// The first few of a list such as "0.25, 0.1" or "300/1".
std::vector<double> numbers_in(std::string_view text);

// A chunk's type or an application's name, fit for a message whatever bytes it has.
std::string printable_name(std::string_view name);

}  // namespace tessera::formats::metadata
