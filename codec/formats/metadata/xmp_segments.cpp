#include "codec/formats/metadata/xmp_segments.h"

#include <md5.h>

#include <algorithm>
#include <array>

#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp_packet.h"
#include "codec/formats/metadata/xmp_values.h"
#include "codec/formats/parsing/integers.h"

namespace tessera::formats::metadata {
namespace {

// The extension is named by its MD5 in upper case (XMP, part 3, 1.1.3.1).
std::string digest_of(std::string_view text) {
  std::array<char, MD5_DIGEST_STRING_LENGTH> hex{};
  std::string digest = MD5Data(as_bytes(text).data(), text.size(), hex.data());
  for (char& c : digest) {
    if (c >= 'a') c -= 'a' - 'A';
  }
  return digest;
}

std::string carry_extension(const std::string& text, const Changes& changes, Warnings& warnings) {
  if (text.empty() || (!changes.remove_location && !changes.moves_pixels())) return text;
  auto xmp = parse_xml(text);
  if (xmp) return revise_xmp(*xmp, changes, warnings) ? write_xml(*xmp) : text;
  warnings.push_back(metadata_damaged("The extended XMP"));
  return {};
}

// Readers that need these look only in the main packet.
bool must_stay(const XmlName& name) {
  return ns::kNote.has(name) || ns::kContainer.has(name) || ns::kGainMap.has(name);
}

// Largest properties first. Leaves room to name the extension, and for the wrapper.
void overflow_into_extension(XmlElement& xmp, std::string& extension, Warnings& warnings) {
  constexpr size_t kRoom = kXmp.capacity() - 256;
  if (write_xml(xmp).size() <= kRoom) return;
  auto overflow = parse_xml(extension);
  if (!overflow && !extension.empty()) warnings.push_back(metadata_damaged("The extended XMP"));
  if (!overflow) overflow = empty_xmp();
  for (const size_t least : {16'384, 1024, 0}) {
    if (write_xml(xmp).size() <= kRoom) break;
    move_properties(xmp, *overflow, [&](const XmlElement& property) {
      return !must_stay(property.name) && write_xml(property).size() >= least;
    });
  }
  extension = write_xml(*overflow);
}

void append_extension(Bytes& out, std::string_view text, std::string_view digest) {
  const size_t piece = kExtendedXmp.capacity() - digest.size() - 8;
  for (size_t offset = 0; offset < text.size(); offset += piece) {
    Bytes position;
    append_integer(position, 4, text.size());
    append_integer(position, 4, offset);
    append_segment(out, kExtendedXmp,
                   {as_bytes(digest), position, as_bytes(text.substr(offset, piece))});
  }
}

}  // namespace

void append_xmp_segments(Bytes& out, const Metadata& metadata, const Changes& changes,
                         const TrailerSizes& trailer, Warnings& warnings) {
  auto xmp = parse_xml(metadata.xmp);
  const bool readable = xmp.has_value();
  if (!readable && !metadata.xmp.empty()) {
    if (can_pass_unread(metadata, changes) && metadata.xmp.size() <= kXmp.capacity()) {
      return append_segment(out, kXmp, {as_bytes(metadata.xmp)});
    }
    warnings.push_back(xmp_unreadable());
  }
  if (!readable) xmp = empty_xmp();
  bool changed = readable && revise_xmp(*xmp, changes, warnings);
  changed |= state_trailer(*xmp, trailer);

  std::string extension = carry_extension(metadata.extended_xmp, changes, warnings);
  // JPEG's XMP is UTF-8, which has no zero bytes.
  changed |= readable && (metadata.xmp.size() > kXmp.capacity() ||
                          metadata.xmp.find('\0') != std::string::npos);
  if (changed || !extension.empty()) overflow_into_extension(*xmp, extension, warnings);
  const std::string digest = extension.empty() ? "" : digest_of(extension);
  changed |= name_extension(*xmp, digest);
  if (!readable && !changed) return;

  const std::string packet = changed ? write_packet(*xmp, metadata.xmp) : metadata.xmp;
  if (packet.size() > kXmp.capacity()) {
    return warnings.push_back(metadata_dropped("The XMP can't be split to fit in a JPEG."));
  }
  append_segment(out, kXmp, {as_bytes(packet)});
  append_extension(out, extension, digest);
}

}  // namespace tessera::formats::metadata
