#include "codec/formats/metadata/credits.h"

#include <algorithm>

#include "codec/formats/metadata/exif_rebuild.h"
#include "codec/formats/metadata/iptc_datasets.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp_packet.h"
#include "codec/formats/metadata/xmp_values.h"

namespace tessera::formats::metadata {
namespace {

Bytes exif_credits(ByteSpan bytes, Warnings& warnings) {
  auto exif = Exif::read(bytes);
  if (!exif) {
    if (!bytes.empty()) warnings.push_back(metadata_damaged("The EXIF"));
    return {};
  }
  constexpr uint16_t kWindowsAuthor = 0x9C9D;
  constexpr uint16_t kPhotographer = 0xA437;
  for (TiffDirectory* directory : {&exif->image, &exif->photo}) {
    std::erase_if(directory->fields, [](const TiffField& field) {
      const bool credit = field.tag == tag::kArtist || field.tag == tag::kCopyright ||
                          field.tag == kWindowsAuthor || field.tag == kPhotographer;
      return !credit || text_of(&field).empty();  // cameras reserve room for them
    });
  }
  exif->interop = exif->gps = exif->thumbnail = {};
  return rebuild_exif(*exif, {}, warnings);
}

bool is_credit(const XmlName& name) {
  static constexpr XmpNamespace kCreativeCommons{"http://creativecommons.org/ns#", "cc"};
  static constexpr XmpNamespace kPlus{"http://ns.useplus.org/ldf/xmp/1.0/", "plus"};
  return ns::kDublinCore.has(name, "creator") || ns::kDublinCore.has(name, "rights") ||
         ns::kTiff.has(name, "Artist") || ns::kTiff.has(name, "Copyright") ||
         ns::kPhotoshopFields.has(name, "Credit") || ns::kRights.has(name) ||
         kCreativeCommons.has(name) || kPlus.has(name, "ImageCreator") ||
         kPlus.has(name, "CopyrightOwner") || kPlus.has(name, "Licensor") ||
         kPlus.has(name, "DataMining");
}

std::string xmp_credits(const Metadata& metadata, Warnings& warnings) {
  XmlElement credits = empty_xmp();
  for (const std::string* text : {&metadata.xmp, &metadata.extended_xmp}) {
    auto xmp = parse_xml(*text);
    if (!xmp && !text->empty()) warnings.push_back(xmp_unreadable());
    if (!xmp) continue;
    move_properties(*xmp, credits,
                    [](const XmlElement& property) { return is_credit(property.name); });
  }
  remove_location(credits);  // a licensor's address
  return has_properties(credits) ? write_packet(credits, metadata.xmp) : "";
}

Bytes iptc_credits(ByteSpan iptc) {
  Bytes out;
  bool has_credit = false;
  while (const auto dataset = take_dataset(iptc)) {
    const int id = dataset->record * 1000 + dataset->number;
    const bool credit = id == 2'080 || id == 2'110 || id == 2'116;  // by-line, credit, copyright
    const bool needed = id == 1'090 || id == 2'000;                 // character set, version
    if (credit || needed) append(out, dataset->whole);
    has_credit |= credit;
  }
  return has_credit ? out : Bytes();
}

}  // namespace

Metadata credits_of(const Metadata& metadata, Warnings& warnings) {
  Metadata credits;
  credits.icc = metadata.icc;
  credits.exif = exif_credits(metadata.exif, warnings);
  credits.xmp = xmp_credits(metadata, warnings);
  credits.iptc = iptc_credits(metadata.iptc);
  return credits;
}

}  // namespace tessera::formats::metadata
