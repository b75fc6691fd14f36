#include <algorithm>

#include "codec/formats/metadata/iptc.h"
#include "codec/formats/metadata/notes.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/parsing/integers.h"

// Photoshop's image resources, as its File Formats Specification numbers them.
namespace tessera::formats::metadata {
namespace {

constexpr std::string_view kResourceSignature = "8BIM";

enum Resource : uint16_t {
  kCaption = 0x03F0,
  kIptc = 0x0404,
  kCopyrightFlag = 0x040A,
  kUrl = 0x040B,
  kWorkflowUrl = 0x041B,
  kUrlList = 0x041E,
  kExifCopy = 0x0422,
  kXmpCopy = 0x0424,
};

size_t even(size_t size) { return size + size % 2; }

bool is_blank(ByteSpan bytes) {
  return std::ranges::all_of(bytes, [](uint8_t byte) { return byte == 0; });
}

bool is_path(uint64_t resource) { return resource >= 0x07D0 && resource <= 0x0BB7; }

// Guides, print settings, the state of layers and plug-ins, digests and previews.
bool is_editors_setting(uint64_t resource) {
  return (resource >= 0x03E8 && resource <= 0x1FFF) || resource == 0x2710;
}

void take_resource(uint64_t resource, ByteSpan data, std::vector<Note>& notes, Metadata& metadata) {
  if (resource == kIptc) return append(metadata.iptc, data);
  if (is_path(resource)) return leave_out("Photoshop paths", metadata);
  if (is_blank(data)) return;
  if (resource == kCopyrightFlag) {
    notes.push_back({"Photoshop's copyright flag", {ns::kRights, "Marked"}, "True"});
  } else if (resource == kUrl) {
    notes.push_back({"Photoshop's URL", {ns::kRights, "WebStatement"}, clean_text(as_text(data))});
  } else if (resource == kCaption) {
    notes.push_back({"Photoshop's caption",
                     {ns::kDublinCore, "description", XmpForm::kAlt},
                     clean_text(as_text(data).substr(1, data[0]))});
  } else if (resource == kWorkflowUrl || resource == kUrlList) {
    leave_out("Photoshop's further URLs", metadata);
  } else if ((resource == kExifCopy && metadata.exif.empty()) ||
             (resource == kXmpCopy && metadata.xmp.empty())) {
    leave_out("EXIF or XMP among Photoshop's resources", metadata);
  } else if (!is_editors_setting(resource)) {
    leave_out("Photoshop resource " + in_hex(resource), metadata);
  }
}

}  // namespace

void read_photoshop_resources(ByteSpan resources, Metadata& metadata) {
  constexpr size_t kMostNotes = 16;
  std::vector<Note> notes;
  while (as_text(resources).starts_with(kResourceSignature) && notes.size() < kMostNotes) {
    const size_t size_at = 6 + even(1 + read_integer(resources, 6, 1));
    const size_t size = read_integer(resources, size_at, 4);
    if (!holds(resources, size_at + 4, size)) break;
    take_resource(read_integer(resources, 4, 2), resources.subspan(size_at + 4, size), notes,
                  metadata);
    resources = resources.subspan(std::min(resources.size(), size_at + 4 + even(size)));
  }
  if (!is_blank(resources)) leave_out("damaged Photoshop resources", metadata);
  add_notes(notes, metadata);
}

Bytes photoshop_resources_holding(ByteSpan iptc) {
  Bytes out;
  append(out, as_bytes(kResourceSignature));
  append_integer(out, 2, kIptc);
  append_integer(out, 2, 0);  // no name
  append_integer(out, 4, iptc.size());
  append(out, iptc);
  out.resize(even(out.size()));
  return out;
}

}  // namespace tessera::formats::metadata
