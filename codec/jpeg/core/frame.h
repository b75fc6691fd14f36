#pragma once

#include <algorithm>
#include <vector>

#include "codec/image/image.h"
#include "codec/jpeg/core/settings.h"

namespace tessera::jpeg {

constexpr int divide_up(int value, int divisor) { return (value + divisor - 1) / divisor; }

// T.81 B.2.3.
inline constexpr int kMaxBlocksPerMcu = 10;

struct Component {
  int across = 1;  // blocks in one MCU
  int down = 1;
  QuantTable steps{};

  int blocks() const { return across * down; }
};

// An image's division into components, MCUs and blocks (T.81 A.1 and A.2).
struct Frame {
  Frame() = default;
  Frame(Size image_size, std::vector<Component> parts);
  Frame(Size image_size, int channels, Subsampling subsampling);

  int channels() const { return static_cast<int>(components.size()); }

  // Of one component, without the padding that fills the last MCUs.
  Size samples(int component) const;
  Size blocks(int component) const;

  // Where a component's blocks start within an MCU.
  int first_block(int component) const;
  int blocks_per_mcu() const { return first_block(channels()); }

  Size size;
  std::vector<Component> components;
  Size mcu_size;  // in pixels
  Size mcus;
};

// What one scan codes (T.81 B.2.3). The defaults are a sequential scan's.
struct ScanBand {
  int first = 0;  // zigzag positions
  int last = 63;
  int low_bit = 0;
  bool refines = false;  // adds just `low_bit` to what earlier scans sent
};

// The second bytes of the markers that we use (T.81 table B.1).
enum Marker : uint8_t {
  kSofBaseline = 0xC0,
  kSofExtended = 0xC1,
  kSofProgressive = 0xC2,
  kDht = 0xC4,
  kRst0 = 0xD0,
  kSoi = 0xD8,
  kEoi = 0xD9,
  kSos = 0xDA,
  kDqt = 0xDB,
  kDri = 0xDD,
  kApp0 = 0xE0,
  kApp14 = 0xEE,
  kComment = 0xFE,
};

inline constexpr uint8_t kEndOfBlock = 0x00;
inline constexpr uint8_t kSixteenZeros = 0xF0;

}  // namespace tessera::jpeg
