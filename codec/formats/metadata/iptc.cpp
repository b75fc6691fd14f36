#include "codec/formats/metadata/iptc.h"

#include <algorithm>
#include <array>

#include "codec/formats/metadata/iptc_datasets.h"
#include "codec/formats/parsing/integers.h"

namespace tessera::formats::metadata {
namespace {

constexpr std::string_view kResourceSignature = "8BIM";
constexpr uint16_t kIptcResource = 0x0404;

size_t even(size_t size) { return size + size % 2; }

// The other resources are Photoshop's own settings, or repeat what EXIF says.
bool is_path(uint64_t resource) { return resource >= 0x07D0 && resource <= 0x0BB7; }

// IIM 4.2, record 2: content location code and name, city, sublocation, province, country code
// and name, and the preview, a picture with metadata of its own.
bool may_name_a_place(uint8_t record, uint8_t dataset) {
  constexpr std::array<uint8_t, 10> kDatasets = {26, 27, 90, 92, 95, 100, 101, 200, 201, 202};
  return record > 2 || (record == 2 && std::ranges::find(kDatasets, dataset) != kDatasets.end());
}

}  // namespace

void read_photoshop_resources(ByteSpan resources, Metadata& metadata) {
  bool has_paths = false;
  while (as_text(resources).starts_with(kResourceSignature)) {
    const uint64_t resource = read_integer(resources, 4, 2);
    const size_t size_at = 6 + even(1 + read_integer(resources, 6, 1));
    const size_t size = read_integer(resources, size_at, 4);
    if (!holds(resources, size_at + 4, size)) {
      metadata.uncarried.emplace_back("damaged Photoshop resources");
      break;
    }
    if (resource == kIptcResource) append(metadata.iptc, resources.subspan(size_at + 4, size));
    has_paths |= is_path(resource);
    resources = resources.subspan(std::min(resources.size(), size_at + 4 + even(size)));
  }
  if (has_paths) metadata.uncarried.emplace_back("Photoshop paths");
}

Bytes photoshop_resources_holding(ByteSpan iptc) {
  Bytes out;
  append(out, as_bytes(kResourceSignature));
  append_integer(out, 2, kIptcResource);
  append_integer(out, 2, 0);  // no name
  append_integer(out, 4, iptc.size());
  append(out, iptc);
  out.resize(even(out.size()));
  return out;
}

Bytes iptc_without_location(ByteSpan iptc) {
  Bytes out;
  while (const auto dataset = take_dataset(iptc)) {
    if (!may_name_a_place(dataset->record, dataset->number)) append(out, dataset->whole);
  }
  return out;
}

}  // namespace tessera::formats::metadata
