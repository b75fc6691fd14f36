#pragma once

#include <optional>

#include "codec/base/bytes.h"
#include "codec/base/error.h"

// The ISO base media file format (ISO/IEC 14496-12), on which HEIF and AVIF are built.
namespace tessera::formats::heif {

inline constexpr std::string_view kHeif = "HEIF or AVIF";

// For a file whose structure makes no sense.
Error malformed(const std::string& cause);

struct Box {
  std::string_view type;
  ByteSpan body;
  bool cut_off = false;
};

// Reads big-endian fields and boxes in turn. A field that isn't there throws.
class Cursor {
 public:
  explicit Cursor(ByteSpan bytes) : rest_(bytes) {}

  ByteSpan rest() const { return rest_; }
  ByteSpan bytes(size_t count);
  uint64_t integer(size_t width);

  // Up to a zero byte or the end.
  std::string_view text();

  // The version that starts a full box, passing over its flags.
  int version() { return static_cast<int>(integer(4) >> 24); }

  // Absent at the end, or where what follows isn't a box.
  std::optional<Box> box();

 private:
  ByteSpan rest_;
};

}  // namespace tessera::formats::heif
