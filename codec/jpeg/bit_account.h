#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/executor.h"

namespace tessera::jpeg {

struct ChannelBits {
  std::string name;  // y, cb or cr
  uint64_t dc = 0;
  uint64_t ac = 0;
};

// Where a file's bits went. The parts add up to eight times its size.
struct BitAccount {
  uint64_t metadata = 0;  // APPn and COM segments, and all that follows the image
  uint64_t headers = 0;   // tables and the other segments
  uint64_t framing = 0;   // stuffed bytes, restart markers and padding within scans
  std::vector<ChannelBits> channels;
};

// For any stream that decode takes.
BitAccount account_bits(ByteSpan stream, const Executor& executor);

}  // namespace tessera::jpeg
