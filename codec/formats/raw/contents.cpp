#include "codec/formats/raw/contents.h"

#include <array>

#include "codec/formats/metadata/segments.h"
#include "codec/formats/raw/layouts.h"

namespace tessera::formats::raw {
namespace {

using namespace std::string_view_literals;
using metadata::read_integer;

// The header gives the offset and the length of a JPEG, which holds the EXIF.
void search_raf(ByteSpan file, Contents& contents) {
  contents.offer_jpeg(file, read_integer(file, 84, 4), read_integer(file, 88, 4));
}

struct Layout {
  size_t offset;
  std::string_view signature;
  std::string_view kind;
  void (*search)(ByteSpan, Contents&);
};

constexpr std::array kLayouts = {
    Layout{8, "CR\2\0"sv, "a Canon camera raw file (CR2)", search_tiff},
    Layout{4, "ftypcrx ", "a Canon camera raw file (CR3)", search_cr3},
    Layout{0, "FUJIFILMCCD-RAW", "a Fujifilm camera raw file (RAF)", search_raf},
    Layout{0, "IIRO", "an Olympus camera raw file (ORF)", search_tiff},
    Layout{0, "IIRS", "an Olympus camera raw file (ORF)", search_tiff},
    Layout{0, "MMOR", "an Olympus camera raw file (ORF)", search_tiff},
    Layout{0, "IIU\0"sv, "a Panasonic camera raw file (RW2)", search_tiff},
};
constexpr Layout kRawTiff = {0, "", "a camera raw file (DNG, NEF, ARW or such)", search_tiff};

const Layout* layout_of(ByteSpan file) {
  for (const Layout& layout : kLayouts) {
    const bool matches = layout.offset <= file.size() &&
                         as_text(file).substr(layout.offset).starts_with(layout.signature);
    if (matches) return &layout;
  }
  return is_raw_tiff(file) ? &kRawTiff : nullptr;
}

// Absent unless it has a baseline, extended or progressive frame of 8-bit samples.
std::optional<Size> size_of_jpeg(ByteSpan jpeg) {
  metadata::SegmentReader reader(jpeg);
  while (const auto segment = reader.next_header()) {
    if (segment->marker < 0xC0 || segment->marker > 0xC2) continue;
    const ByteSpan frame = segment->payload();
    if (read_integer(frame, 0, 1) != 8) break;
    return Size{static_cast<int>(read_integer(frame, 3, 2)),
                static_cast<int>(read_integer(frame, 1, 2))};
  }
  return std::nullopt;
}

}  // namespace

void Contents::offer(Preview candidate) {
  if (candidate.size.pixels() > (preview ? preview->size.pixels() : 0)) {
    preview = std::move(candidate);
  }
}

void Contents::offer_jpeg(ByteSpan within, uint64_t offset, uint64_t bytes) {
  constexpr int kMostJpegs = 16;  // each may take a search of the whole file
  if (!metadata::holds(within, offset, bytes)) return;
  const ByteSpan jpeg = within.subspan(offset, bytes);
  if (!metadata::starts_as_jpeg(jpeg) || ++jpegs_offered_ > kMostJpegs) return;
  if (const auto size = size_of_jpeg(jpeg)) offer({*size, jpeg});
}

std::string_view kind_of(ByteSpan file) {
  const Layout* layout = layout_of(file);
  return layout != nullptr ? layout->kind : "";
}

Contents find_contents(ByteSpan file) {
  Contents contents;
  if (const Layout* layout = layout_of(file)) layout->search(file, contents);
  return contents;
}

}  // namespace tessera::formats::raw
