#include "codec/archive/scans/headers.h"

#include <algorithm>
#include <cstring>

#include "codec/archive/scans/tables.h"
#include "codec/jpeg/core/frame.h"

namespace tessera::archive {
namespace {

int two_bytes(ByteSpan bytes, size_t at) { return bytes[at] << 8 | bytes[at + 1]; }

bool is_restart(uint8_t marker) { return marker >> 3 == jpeg::kRst0 >> 3; }

size_t next_marker(ByteSpan file, size_t at) {
  while (at + 1 < file.size()) {
    const void* found = std::memchr(&file[at], 0xFF, file.size() - at - 1);
    if (found == nullptr) break;
    at = static_cast<const uint8_t*>(found) - file.data();
    if (file[at + 1] != 0 && !is_restart(file[at + 1])) return at;
    at += 2;
  }
  return file.size();
}

// Calls visit(marker, body, next marker's offset) for each segment of the JPEG at `start`, for as
// long as that returns true and the segments are whole.
template <typename Visit>
void for_each_segment(ByteSpan file, size_t start, const Visit& visit) {
  for (size_t at = next_marker(file, start + 2); at + 4 <= file.size();) {
    const uint8_t marker = file[at + 1];
    if (marker == 0xFF) {
      at = next_marker(file, at + 1);
      continue;
    }
    const size_t length = two_bytes(file, at + 2);
    if (marker == jpeg::kSoi || marker == jpeg::kEoi) return;
    if (length < 2 || length > file.size() - at - 2) return;
    const Extent body = {at + 4, at + 2 + length};
    at = next_marker(file, body.end);
    if (!visit(marker, body, at)) return;
  }
}

// Each function that reads a segment says whether to go on.
class HeaderReader {
 public:
  HeaderReader(ByteSpan file, const ImageLimits& limits) : file_(file), limits_(limits) {
    for (const bool ac : {false, true}) {
      for (int slot = 0; slot < 4; ++slot) huffman_[ac][slot] = standard_huffman_address(ac, slot);
    }
    for (auto& bits : low_bits_) bits.fill(kUnsent);
  }

  Headers read(size_t start) {
    for_each_segment(file_, start, [&](uint8_t marker, Extent body, size_t next) {
      headers_.complete = read_segment(marker, file_.subspan(body.begin, body.size()));
      if (headers_.complete && marker == jpeg::kSos) headers_.data.push_back({body.end, next});
      return headers_.complete;
    });
    return std::move(headers_);
  }

 private:
  static constexpr int kUnsent = -1;

  size_t offset_of(ByteSpan bytes) const { return bytes.data() - file_.data(); }

  bool read_segment(uint8_t marker, ByteSpan body) {
    switch (marker) {
      case jpeg::kSofBaseline:
      case jpeg::kSofExtended:
      case jpeg::kSofProgressive:
        return read_frame(body, marker == jpeg::kSofProgressive);
      case jpeg::kDht:
        return read_huffman_tables(body);
      case jpeg::kDqt:
        return read_steps(body);
      case jpeg::kDri:
        if (body.size() >= 2) restart_interval_ = two_bytes(body, 0);
        return true;
      case jpeg::kSos:
        return read_scan(body);
      default:
        return marker >> 4 != 0xC;  // the other coding processes
    }
  }

  bool read_frame(ByteSpan body, bool progressive) {
    Frame& frame = headers_.frame;
    if (!frame.components.empty() || body.size() < 6) return false;
    const size_t count = body[5];
    if (count < 1 || count > kMostComponents || body.size() < 6 + 3 * count) return false;
    progressive_ = progressive;
    frame.height = two_bytes(body, 1);
    frame.width = two_bytes(body, 3);
    for (size_t index = 0; index < count; ++index) {
      const ByteSpan entry = body.subspan(6 + 3 * index);
      const Component component = {entry[1] / 16, entry[1] % 16};
      const auto [least, most] = std::minmax(component.across, component.down);
      if (least < 1 || most > kMostSampling) return false;
      ids_[index] = entry[0];
      step_slots_[index] = entry[2] % 4;
      frame.components.push_back(count == 1 ? Component{} : component);
    }
    return frame.width > 0 && frame.height > 0 && is_within(frame, limits_);
  }

  bool read_huffman_tables(ByteSpan body) {
    while (body.size() > 16) {
      size_t size = 17;
      for (const uint8_t count : body.subspan(1, 16)) size += count;
      if (size > body.size()) return false;
      huffman_[body[0] / 16 % 2][body[0] % 4] = huffman_address(offset_of(body) + 1);
      body = body.subspan(size);
    }
    return true;
  }

  bool read_steps(ByteSpan body) {
    while (!body.empty()) {
      const bool wide = body[0] >= 16;
      const size_t size = wide ? 129 : 65;
      if (size > body.size()) break;
      steps_[body[0] % 4] = steps_address(offset_of(body) + 1, wide);
      body = body.subspan(size);
    }
    return true;
  }

  bool read_scan(ByteSpan body) {
    const size_t count = body.empty() ? 0 : body[0];
    if (count < 1 || count > headers_.frame.components.size()) return false;
    if (body.size() < 4 + 2 * count || headers_.scans.size() == kMostScans) return false;
    Scan scan;
    scan.restart_interval = restart_interval_;
    // Decoders ignore these three bytes in a sequential scan, and some writers zero them.
    if (progressive_ && !read_band(body.subspan(1 + 2 * count), scan)) return false;
    if (!scan.has_dc() && count > 1) return false;
    for (size_t index = 0; index < count; ++index) {
      if (!add_part(body[1 + 2 * index], body[2 + 2 * index], scan)) return false;
    }
    headers_.scans.push_back(std::move(scan));
    return true;
  }

  static bool read_band(ByteSpan fields, Scan& scan) {
    const int high_bit = fields[2] / 16;
    scan.first = fields[0];
    scan.last = fields[1];
    scan.low_bit = fields[2] % 16;
    scan.refines = high_bit != 0;
    return scan.first <= scan.last && scan.last < 64 && scan.has_dc() != scan.has_ac() &&
           scan.low_bit <= kHighestLowBit && (!scan.refines || high_bit == scan.low_bit + 1);
  }

  bool add_part(uint8_t id, uint8_t slots, Scan& scan) {
    // Some writers give every component the same id.
    const auto is_next_with_id = [&](int component) {
      return ids_[component] == id &&
             std::ranges::count(scan.parts, component, &ScanPart::component) == 0;
    };
    const int count = static_cast<int>(headers_.frame.components.size());
    ScanPart part;
    while (part.component < count && !is_next_with_id(part.component)) ++part.component;
    if (part.component == count) return false;

    for (int position = scan.first; position <= scan.last; ++position) {
      int& low_bit = low_bits_[part.component][position];
      if (low_bit != (scan.refines ? scan.low_bit + 1 : kUnsent)) return false;
      low_bit = scan.low_bit;
    }
    if (scan.has_dc() && !scan.refines) {
      part.dc_table = huffman_[0][slots / 16 % 4];
      const TableAddress steps = steps_[step_slots_[part.component]];
      headers_.frame.components[part.component].steps = steps;
      if (steps != 0) headers_.tables.push_back({steps / 2, steps / 2 + (64 << steps % 2)});
    }
    if (scan.has_ac()) part.ac_table = huffman_[1][slots % 4];
    scan.parts.push_back(part);
    return use_huffman_table(part.dc_table) && use_huffman_table(part.ac_table);
  }

  bool use_huffman_table(TableAddress address) {
    const std::optional<jpeg::HuffmanTable> table = huffman_table_at(file_, address);
    if (table && address >= huffman_address(0)) {
      const size_t offset = address - huffman_address(0);
      headers_.tables.push_back({offset, offset + 16 + table->symbols.size()});
    }
    return table.has_value();
  }

  ByteSpan file_;
  ImageLimits limits_;
  Headers headers_;
  bool progressive_ = false;
  uint32_t restart_interval_ = 0;
  std::array<uint8_t, kMostComponents> ids_{};
  std::array<int, kMostComponents> step_slots_{};
  std::array<TableAddress, 4> steps_{};
  std::array<std::array<TableAddress, 4>, 2> huffman_{};         // DC, then AC
  std::array<std::array<int, 64>, kMostComponents> low_bits_{};  // sent so far
};

}  // namespace

Headers read_headers(ByteSpan file, size_t start, const ImageLimits& limits) {
  return HeaderReader(file, limits).read(start);
}

Extent find_frame_header(ByteSpan file) {
  Extent found;
  for_each_segment(file, 0, [&](uint8_t marker, Extent body, size_t /*next*/) {
    const bool is_frame = marker >> 4 == 0xC && (marker % 4 != 0 || marker == jpeg::kSofBaseline);
    if (is_frame) found = body;
    return !is_frame;
  });
  return found;
}

}  // namespace tessera::archive
