#include "codec/formats/metadata/iptc.h"

#include <algorithm>
#include <array>

#include "codec/formats/metadata/iptc_datasets.h"
#include "codec/formats/metadata/places.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/parsing/integers.h"

namespace tessera::formats::metadata {
namespace {

// IIM 4.2, record 2: content location code and name, city, sublocation, province, country code
// and name, and the preview, a picture with metadata of its own.
bool may_name_a_place(uint8_t record, uint8_t dataset) {
  constexpr std::array<uint8_t, 10> kDatasets = {26, 27, 90, 92, 95, 100, 101, 200, 201, 202};
  return record > 2 || (record == 2 && std::ranges::find(kDatasets, dataset) != kDatasets.end());
}

}  // namespace

std::optional<IptcDataset> take_dataset(ByteSpan& iptc) {
  constexpr uint8_t kTagMarker = 0x1C;
  constexpr size_t kExtended = 0x8000;  // the other bits then give the length of the length
  if (iptc.size() < 5 || iptc[0] != kTagMarker) return std::nullopt;
  size_t header = 5;
  size_t length = read_integer(iptc, 3, 2);
  if (length >= kExtended) {
    header += length - kExtended;
    length = read_integer(iptc, 5, length - kExtended);
  }
  if (!holds(iptc, header, length)) return std::nullopt;
  const ByteSpan whole = iptc.first(header + length);
  iptc = iptc.subspan(whole.size());
  return IptcDataset{whole[1], whole[2], whole, whole.subspan(header)};
}

Bytes iptc_without_location(ByteSpan iptc) {
  Warnings unheard;
  return iptc_without_location(iptc, unheard);
}

Bytes iptc_without_location(ByteSpan iptc, Warnings& warnings) {
  Bytes out;
  bool lost_prose = false;
  while (const auto dataset = take_dataset(iptc)) {
    const std::string_view text = as_text(dataset->value);
    if (may_name_a_place(dataset->record, dataset->number) || is_place_keyword(text)) continue;
    if (states_position(text)) {
      lost_prose = true;
    } else {
      append(out, dataset->whole);
    }
  }
  if (lost_prose) warnings.push_back(prose_with_position("IPTC"));
  if (as_text(iptc).find_first_not_of('\0') != std::string_view::npos) {
    warnings.push_back(metadata_damaged("Part of the IPTC"));
  }
  return out;
}

}  // namespace tessera::formats::metadata
