#include "codec/formats/metadata/iptc_datasets.h"

#include "codec/formats/parsing/integers.h"

namespace tessera::formats::metadata {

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

}  // namespace tessera::formats::metadata
