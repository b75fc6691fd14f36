#include "api/base64.h"

#include <string_view>

namespace tessera::api {

size_t base64_size(size_t bytes) { return (bytes + 2) / 3 * 4; }

void append_base64(Bytes& out, ByteSpan data) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const size_t start = out.size();
  out.resize(start + base64_size(data.size()));
  uint8_t* digit = out.data() + start;
  const auto byte = [&](size_t i) -> uint32_t { return i < data.size() ? data[i] : 0; };
  for (size_t i = 0; i < data.size(); i += 3, digit += 4) {
    const uint32_t group = byte(i) << 16 | byte(i + 1) << 8 | byte(i + 2);
    digit[0] = kDigits[group >> 18];
    digit[1] = kDigits[group >> 12 & 63];
    digit[2] = i + 1 < data.size() ? kDigits[group >> 6 & 63] : '=';
    digit[3] = i + 2 < data.size() ? kDigits[group & 63] : '=';
  }
}

}  // namespace tessera::api
