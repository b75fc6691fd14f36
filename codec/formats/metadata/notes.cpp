#include "codec/formats/metadata/notes.h"

#include <algorithm>

#include "codec/formats/metadata/exif_supply.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/xmp_packet.h"

namespace tessera::formats::metadata {
namespace {

bool add_to_exif(const Note& note, Bytes& exif) {
  constexpr size_t kLongest = 1024;
  const auto is_ascii = [](uint8_t letter) { return letter < 0x80; };
  if (note.exif_tag == 0 || note.exif_text.size() > kLongest ||
      !std::ranges::all_of(note.exif_text, is_ascii) ||
      !supply_exif(exif, {{note.exif_tag, kAsciiType, 0, note.exif_text}})) {
    return false;
  }
  const auto parsed = Exif::read(exif);
  return parsed && text_of(parsed->image.find(note.exif_tag)) == note.exif_text;
}

}  // namespace

void add_notes(std::span<const Note> notes, Metadata& metadata) {
  std::vector<const Note*> for_xmp;
  for (const Note& note : notes) {
    if (!note.text.empty() && !add_to_exif(note, metadata.exif)) for_xmp.push_back(&note);
  }
  if (for_xmp.empty()) return;
  auto xmp = metadata.xmp.empty() ? empty_xmp() : parse_xml(metadata.xmp);
  bool changed = false;
  for (const Note* note : for_xmp) {
    const auto stated = xmp ? texts_of(*xmp, note->property) : std::vector<std::string>();
    const auto agrees = [&](const std::string& text) { return clean_text(text) == note->text; };
    if (xmp && stated.empty()) {
      supply_property(*xmp, note->property, std::span(&note->text, 1));
      changed = true;
    } else if (std::ranges::none_of(stated, agrees)) {
      leave_out(std::string(note->name), metadata);
    }
  }
  if (xmp && changed) metadata.xmp = write_packet(*xmp, metadata.xmp);
}

void leave_out(std::string what, Metadata& metadata) {
  constexpr size_t kMostListed = 100;
  std::vector<std::string>& list = metadata.uncarried;
  if (list.size() < kMostListed && std::ranges::find(list, what) == list.end()) {
    list.push_back(std::move(what));
  }
}

}  // namespace tessera::formats::metadata
