#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/image/limits.h"

// What it takes, beside the coefficients, to write a JPEG's scans again bit for bit.
namespace tessera::archive {

inline constexpr int kMostImages = 32;
inline constexpr int kMostStrips = 64;
inline constexpr int kMostComponents = 4;
inline constexpr int kMostSampling = 4;
inline constexpr int kMostScans = 64;
inline constexpr int kHighestLowBit = 13;
inline constexpr uint32_t kLongestRun = 32'767;

// The most blocks, over all of its images, that a file of this size may have modelled.
constexpr size_t block_allowance(size_t file_bytes) {
  return std::min(size_t{1} << 25, 16 * file_bytes);
}

struct Extent {
  size_t begin = 0;
  size_t end = 0;

  size_t size() const { return end - begin; }
};

// Where the file holds a table. tables.h makes and reads these.
using TableAddress = uint64_t;

struct Component {
  int across = 1;  // blocks in one MCU
  int down = 1;
  TableAddress steps = 0;
};

struct Frame {
  int width = 0;
  int height = 0;
  std::vector<Component> components;

  int most_across() const;
  int most_down() const;
  int mcus_across() const;
  int mcus_down() const;
  size_t blocks_in_row() const;  // of MCUs
};

bool is_within(const Frame& frame, const ImageLimits& limits);

struct ScanPart {
  int component = 0;
  TableAddress dc_table = 0;
  TableAddress ac_table = 0;
};

// A scan is a series of units: MCUs, or single blocks if it has one component.
struct Scan {
  std::vector<ScanPart> parts;
  int first = 0;  // zigzag positions
  int last = 63;
  int low_bit = 0;
  bool refines = false;
  uint32_t restart_interval = 0;  // in units; 0 for none
  uint32_t longest_run = 1;       // of blocks that share one end-of-band symbol
  uint32_t units = 0;             // that are modelled

  bool has_dc() const { return first == 0; }
  bool has_ac() const { return last > 0; }
};

// The state of a scan between two units, from which a strip can go on alone.
struct Seam {
  uint64_t offset = 0;  // in the file, of the byte that holds the next bit
  uint8_t bits = 1;     // a one, and then the bits of that byte that came before
  uint32_t run = 0;     // blocks that the last end-of-band symbol still covers
  std::array<int16_t, kMostComponents> dc{};  // by part
};

// Rows of MCUs that are coded without regard to any others.
struct Strip {
  int first_row = 0;
  int end_row = 0;
  std::vector<Seam> starts;     // by scan
  std::vector<ByteSpan> notes;  // by scan; see notes.h
  ByteSpan coefficients;
};

struct CodedImage {
  Frame frame;
  std::vector<Scan> scans;
  std::vector<Strip> strips;
  std::vector<Seam> ends;  // by scan

  const Seam& end_of(size_t strip, size_t scan) const {
    return strip + 1 < strips.size() ? strips[strip + 1].starts[scan] : ends[scan];
  }
  Extent extent(size_t scan) const { return {strips[0].starts[scan].offset, ends[scan].offset}; }
  size_t modelled_bytes() const;
  size_t blocks() const { return frame.blocks_in_row() * strips.back().end_row; }
};

// How a scan's units lie in the frame.
class UnitGrid {
 public:
  UnitGrid(const Frame& frame, const Scan& scan);

  uint32_t across() const { return across_; }
  uint32_t count() const { return across_ * down_; }
  uint32_t first_in_row(int mcu_row) const;

 private:
  uint32_t across_;
  uint32_t down_;
  uint32_t lines_in_row_ = 1;
};

}  // namespace tessera::archive
