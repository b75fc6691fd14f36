#include "codec/jpeg/decoder/parse.h"

#include <cstring>
#include <numeric>
#include <optional>

#include "codec/base/error.h"
#include "codec/jpeg/core/tables.h"
#include "codec/jpeg/decoder/bit_reader.h"

namespace tessera::jpeg {
namespace {

Error cut_off() {
  return {ErrorKind::kUnprocessable, "truncated_image",
          "The JPEG is cut off. Send the whole file."};
}

Error invalid(const std::string& part) {
  return damaged_image("The JPEG has an invalid " + part + ".");
}

Error not_ours(const std::string& kind) {
  return unsupported_format("This is " + kind +
                            ", which Tessera never writes, so it can't be decompressed. It can be "
                            "compressed.");
}

class Cursor {
 public:
  explicit Cursor(ByteSpan bytes) : rest_(bytes) {}

  ByteSpan rest() const { return rest_; }
  ByteSpan take(size_t count) {
    if (count > rest_.size()) throw cut_off();
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }
  int byte() { return take(1)[0]; }
  int word() {
    const ByteSpan bytes = take(2);
    return bytes[0] << 8 | bytes[1];
  }
  std::pair<int, int> nibbles() {
    const int both = byte();
    return {both / 16, both % 16};
  }

 private:
  ByteSpan rest_;
};

class Parser {
 public:
  Parser(ByteSpan stream, const ImageLimits& limits) : input_(stream), limits_(limits) {
    for (auto& component : low_bit_sent_) component.fill(kNothingSent);
  }

  ParsedStream parse() && {
    if (input_.rest().size() < 2 || input_.word() != (0xFF00 | kSoi)) {
      throw unsupported_format("This isn't a JPEG or a Tessera stream.");
    }
    if (input_.rest().size() > UINT32_MAX) {
      throw Error(ErrorKind::kTooLarge, "image_too_large", "The JPEG is over 4 GiB.");
    }
    for (int marker = next_marker(); marker != kEoi; marker = next_marker()) {
      const int length = input_.word();
      if (length < 2) throw invalid("segment length");
      read_segment(marker, Cursor(input_.take(length - 2)));
    }
    result_.metadata_bytes += input_.rest().size();
    check_complete();
    std::fill_n(&result_.data[data_size_], BitReader::kPadding, 0);
    return std::move(result_);
  }

 private:
  static constexpr int kNothingSent = -1;

  int next_marker() {
    if (input_.byte() != 0xFF) throw invalid("marker");
    int marker = input_.byte();
    while (marker == 0xFF) marker = input_.byte();
    return marker;
  }

  void read_segment(int marker, Cursor segment) {
    if (marker == kDqt) return read_steps(segment);
    if (marker == kDht) return read_huffman_tables(segment);
    if (marker == kSos) return read_scan(segment);
    if (marker >= kSofBaseline && marker <= kSofProgressive) return read_frame(marker, segment);
    if (marker == kDri) {
      restart_interval_ = segment.word();
    } else if ((marker & 0xF0) == kApp0 || marker == kComment) {
      note_metadata(marker, segment.rest());
    } else if ((marker & 0xF0) == kSofBaseline) {
      throw not_ours("an arithmetic, lossless or hierarchical JPEG");
    } else {
      throw invalid("marker");
    }
  }

  void note_metadata(int marker, ByteSpan payload) {
    result_.metadata_bytes += payload.size() + 4;
    if (marker == kApp0 && as_text(payload).starts_with("JFIF")) has_jfif_ = true;
    if (marker == kApp14 && as_text(payload).starts_with("Adobe") && payload.size() >= 12) {
      adobe_says_rgb_ = payload[11] == 0;
    }
  }

  void read_steps(Cursor segment) {
    while (!segment.rest().empty()) {
      const auto [wide, slot] = segment.nibbles();
      if (wide > 1 || slot > 3) throw invalid("quantisation table");
      QuantTable& steps = steps_[slot].emplace();
      for (const int index : kZigzag) steps[index] = wide == 1 ? segment.word() : segment.byte();
    }
  }

  void read_huffman_tables(Cursor segment) {
    while (!segment.rest().empty()) {
      const auto [kind, slot] = segment.nibbles();
      HuffmanTable table;
      std::ranges::copy(segment.take(16), table.codes_of_length.begin());
      const int count = std::reduce(table.codes_of_length.begin(), table.codes_of_length.end(), 0);
      if (kind > 1 || slot > 3 || count > 256) throw invalid("Huffman table");
      append(table.symbols, segment.take(count));
      huffman_[kind][slot] = std::move(table);
    }
  }

  void read_frame(int marker, Cursor segment) {
    if (!component_ids_.empty()) throw invalid("second frame header");
    if (segment.byte() != 8) throw unsupported_format("Only 8-bit JPEG can be read, not 12-bit.");
    const int height = segment.word();
    const int width = segment.word();
    check_dimensions(width, height, limits_);
    std::vector<Component> components(segment.byte());
    if (components.size() != 1 && components.size() != 3) throw not_ours("a CMYK or similar JPEG");
    for (Component& component : components) {
      component_ids_.push_back(static_cast<char>(segment.byte()));
      std::tie(component.across, component.down) = segment.nibbles();
      step_slots_.push_back(segment.byte());
      const auto [least, most] = std::minmax(component.across, component.down);
      if (least < 1 || most > 4 || step_slots_.back() > 3) throw invalid("frame header");
    }
    const Frame& frame = result_.frame = Frame({width, height}, std::move(components));
    for (const Component& component : frame.components) {
      if (frame.mcu_size.width / 8 % component.across != 0 ||
          frame.mcu_size.height / 8 % component.down != 0) {
        throw not_ours("a JPEG with fractional subsampling");
      }
    }
    // Each block takes a bit at least, so a tiny file can't claim a huge image.
    if (frame.blocks(0).pixels() > 8 * input_.rest().size()) throw cut_off();
    result_.progressive = marker == kSofProgressive;
    result_.data = Buffer<uint8_t>(input_.rest().size() + BitReader::kPadding);
  }

  std::shared_ptr<const DecodingTable> table_for(bool is_dc, int slot) const {
    if (slot > 3 || !huffman_[is_dc ? 0 : 1][slot]) throw not_ours("a JPEG without Huffman tables");
    return std::make_shared<DecodingTable>(*huffman_[is_dc ? 0 : 1][slot], is_dc);
  }

  ScanBand read_band(Cursor& segment, size_t components) const {
    const int first = segment.byte();
    const int last = segment.byte();
    const auto [high_bit, low_bit] = segment.nibbles();
    if (!result_.progressive) return {};
    const bool fits = first == 0 ? last == 0 : first <= last && last < 64 && components == 1;
    if (!fits || low_bit > 13 || (high_bit != 0 && high_bit != low_bit + 1)) {
      throw invalid("progressive scan");
    }
    return {first, last, low_bit, high_bit != 0};
  }

  void read_scan(Cursor segment) {
    if (result_.scans.size() >= static_cast<size_t>(limits_.max_scans)) {
      throw Error(ErrorKind::kTooLarge, "too_many_scans",
                  "The JPEG has over " + std::to_string(limits_.max_scans) + " scans.");
    }
    Scan& scan = result_.scans.emplace_back();
    scan.restart_interval = restart_interval_;
    scan.components.resize(segment.byte());
    Cursor selectors(segment.take(2 * scan.components.size()));
    scan.band = read_band(segment, scan.components.size());
    size_t earliest = 0;
    int blocks = 0;
    for (ScanComponent& part : scan.components) {
      const size_t index = component_ids_.find(static_cast<char>(selectors.byte()), earliest);
      if (index == std::string::npos) throw invalid("scan header");
      earliest = index + 1;
      part.index = static_cast<int>(index);
      blocks += result_.frame.components[index].blocks();
      const auto [dc_slot, ac_slot] = selectors.nibbles();
      if (scan.band.first == 0 && !scan.band.refines) part.dc = table_for(true, dc_slot);
      if (scan.band.last > 0) part.ac = table_for(false, ac_slot);
      note_band_sent(part.index, scan.band);
    }
    if (blocks == 0 || (scan.components.size() > 1 && blocks > kMaxBlocksPerMcu)) {
      throw invalid("scan header");
    }
    read_scan_data(scan);
  }

  void note_band_sent(int component, const ScanBand& band) {
    auto& low_bits = low_bit_sent_[component];
    if (low_bits[0] == kNothingSent) {
      // A component keeps the steps that were in force at its first scan.
      const std::optional<QuantTable>& steps = steps_[step_slots_[component]];
      if (!steps) throw invalid("choice of quantisation table");
      result_.frame.components[component].steps = *steps;
    }
    for (int position = band.first; position <= band.last; ++position) {
      const int before = std::exchange(low_bits[position], band.low_bit);
      if (before != (band.refines ? band.low_bit + 1 : kNothingSent)) throw invalid("scan order");
    }
  }

  size_t intervals_in(const Scan& scan) const {
    if (scan.restart_interval == 0) return 1;
    const Frame& frame = result_.frame;
    const Size mcus =
        scan.components.size() > 1 ? frame.mcus : frame.blocks(scan.components[0].index);
    return (mcus.pixels() + scan.restart_interval - 1) / scan.restart_interval;
  }

  void read_scan_data(Scan& scan) {
    const size_t size_before = input_.rest().size();
    const size_t most_intervals = intervals_in(scan);
    scan.interval_bounds.push_back(data_size_);
    for (;;) {
      const ByteSpan rest = input_.rest();
      const auto* found = static_cast<const uint8_t*>(std::memchr(rest.data(), 0xFF, rest.size()));
      if (found == nullptr || found + 1 == rest.data() + rest.size()) throw cut_off();
      const size_t plain = found - rest.data();
      std::memcpy(&result_.data[data_size_], input_.take(plain).data(), plain + 1);
      data_size_ += plain;
      if (found[1] == 0) {
        ++data_size_;
      } else if (found[1] == 0xFF) {
        input_.take(1);
        continue;
      } else {
        scan.interval_bounds.push_back(data_size_);
        if ((found[1] & 0xF8) != kRst0) break;
        const size_t intervals = scan.interval_bounds.size() - 1;
        if (found[1] % 8 != (intervals - 1) % 8) throw invalid("order of restart markers");
        if (intervals == most_intervals) throw invalid("number of restart markers");
      }
      input_.take(2);
    }
    result_.scan_bytes += size_before - input_.rest().size();
  }

  void check_complete() const {
    if (result_.scans.empty()) throw damaged_image("The JPEG holds no image data.");
    for (int component = 0; component < result_.frame.channels(); ++component) {
      if (std::ranges::count(low_bit_sent_[component], 0) != 64) {
        throw damaged_image("The JPEG lacks some of its scans.");
      }
    }
    const bool is_rgb = !has_jfif_ && adobe_says_rgb_.value_or(component_ids_ == "RGB");
    if (result_.frame.channels() == 3 && is_rgb) throw not_ours("a JPEG stored as RGB");
  }

  Cursor input_;
  const ImageLimits& limits_;
  ParsedStream result_;
  size_t data_size_ = 0;
  std::array<std::optional<QuantTable>, 4> steps_;
  std::array<std::array<std::optional<HuffmanTable>, 4>, 2> huffman_;  // DC, then AC
  std::string component_ids_;
  std::vector<int> step_slots_;
  std::array<std::array<int, 64>, 3> low_bit_sent_{};
  int restart_interval_ = 0;
  bool has_jfif_ = false;
  std::optional<bool> adobe_says_rgb_;
};

}  // namespace

ParsedStream parse_stream(ByteSpan stream, const ImageLimits& limits) {
  return Parser(stream, limits).parse();
}

}  // namespace tessera::jpeg
