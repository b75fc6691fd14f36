#include "codec/jpeg/encoder/segments.h"

#include "codec/jpeg/core/tables.h"

namespace tessera::jpeg {
namespace {

void put_bytes(std::initializer_list<int> values, Bytes& out) {
  for (const int value : values) out.push_back(value);
}

void put_word(size_t value, Bytes& out) {
  out.push_back(value >> 8);
  out.push_back(value & 0xFF);
}

void write_segment(Marker marker, ByteSpan payload, Bytes& out) {
  write_marker(marker, out);
  put_word(payload.size() + 2, out);
  append(out, payload);
}

bool needs_16_bits(const QuantTable& steps) { return std::ranges::max(steps) > 255; }

}  // namespace

HuffmanTables optimal_tables(const Histograms& histograms) {
  HuffmanTables tables;
  for (int index = 0; index < kTables; ++index) {
    const SymbolCounts counts = histograms.of_table(index);
    if (std::ranges::max(counts) > 0) tables[index] = optimal_table(counts);
  }
  return tables;
}

void write_marker(int marker, Bytes& out) { put_bytes({0xFF, marker}, out); }

void write_frame_header(const Frame& frame, bool progressive, Bytes& out) {
  std::vector<QuantTable> distinct;
  Bytes header = {8};
  put_word(frame.size.height, header);
  put_word(frame.size.width, header);
  header.push_back(frame.channels());
  for (int c = 0; c < frame.channels(); ++c) {
    const Component& component = frame.components[c];
    const size_t table = std::ranges::find(distinct, component.steps) - distinct.begin();
    if (table == distinct.size()) distinct.push_back(component.steps);
    put_bytes({c + 1, component.across << 4 | component.down, static_cast<int>(table)}, header);
  }

  Bytes tables;
  for (size_t table = 0; table < distinct.size(); ++table) {
    const bool wide = needs_16_bits(distinct[table]);
    tables.push_back((wide ? 0x10 : 0) | table);
    for (const int index : kZigzag) {
      if (wide) tables.push_back(distinct[table][index] >> 8);
      tables.push_back(distinct[table][index] & 0xFF);
    }
  }

  // JFIF 1.01, square pixels, no thumbnail.
  static constexpr std::array<uint8_t, 14> kJfif = {'J', 'F', 'I', 'F', 0, 1, 1, 0, 0, 1, 0, 1};
  const Marker sequential =
      std::ranges::any_of(distinct, needs_16_bits) ? kSofExtended : kSofBaseline;
  write_marker(kSoi, out);
  write_segment(kApp0, kJfif, out);
  write_segment(kDqt, tables, out);
  write_segment(progressive ? kSofProgressive : sequential, header, out);
}

void write_restart_interval(int mcus, Bytes& out) {
  Bytes payload;
  put_word(mcus, payload);
  write_segment(kDri, payload, out);
}

void write_scan_header(const HuffmanTables& tables, int first, int end, const ScanBand& band,
                       Bytes& out) {
  Bytes definitions;
  for (int index = 0; index < kTables; ++index) {
    if (!tables[index]) continue;
    definitions.push_back(index / 2 << 4 | index % 2);
    append(definitions, tables[index]->codes_of_length);
    append(definitions, tables[index]->symbols);
  }
  if (!definitions.empty()) write_segment(kDht, definitions, out);

  Bytes header;
  header.push_back(end - first);
  for (int c = first; c < end; ++c) {
    const int dc = band.first == 0 ? dc_table(c) % 2 : 0;
    const int ac = band.last > 0 ? ac_table(c) % 2 : 0;
    put_bytes({c + 1, dc << 4 | ac}, header);
  }
  const int high_bit = band.refines ? band.low_bit + 1 : 0;
  put_bytes({band.first, band.last, high_bit << 4 | band.low_bit}, header);
  write_segment(kSos, header, out);
}

}  // namespace tessera::jpeg
