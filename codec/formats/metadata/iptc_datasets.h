#pragma once

#include <optional>

#include "codec/base/bytes.h"

namespace tessera::formats::metadata {

// One field of IPTC's Information Interchange Model (IIM 4.2).
struct IptcDataset {
  uint8_t record = 0;
  uint8_t number = 0;
  ByteSpan whole;
  ByteSpan value;
};

// Takes the first dataset off `iptc`. Absent at the end, or where what follows is unreadable.
std::optional<IptcDataset> take_dataset(ByteSpan& iptc);

}  // namespace tessera::formats::metadata
