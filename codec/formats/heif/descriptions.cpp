#include "codec/formats/heif/descriptions.h"

#include <algorithm>
#include <set>

#include "codec/formats/metadata/warnings.h"
#include "codec/formats/reading/embedded.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats::heif {
namespace {

std::string_view auxiliary_type(const Item& item) {
  const Box* type = item.property("auxC");
  if (type == nullptr || type->body.size() < 4) return {};
  return Cursor(type->body.subspan(4, std::min<size_t>(type->body.size() - 4, 128))).text();
}

bool is_alpha(std::string_view type) {
  return type == "urn:mpeg:hevc:2015:auxid:1" || type.ends_with(":auxiliary:alpha");
}

std::string_view auxiliary_in_words(std::string_view type) {
  if (type.ends_with("gainmap")) return "an HDR gain map";
  if (type == "urn:mpeg:hevc:2015:auxid:2" || type.ends_with(":depth")) return "a depth map";
  return type.ends_with("matte") ? "portrait mattes" : "auxiliary images";
}

bool has_reference(const Item& item, std::string_view type) {
  return std::ranges::find(item.references, type, &Reference::type) != item.references.end();
}

// Metadata that names no image is about the whole file.
bool describes_primary(const Item& item, const Container& container) {
  return item.refers_to("cdsc", container.primary) || !has_reference(item, "cdsc");
}

bool is_xmp(const Item& item) { return item.content_type == "application/rdf+xml"; }

void take_description(const Item& item, Metadata& found, Warnings& warnings) {
  const bool exif = item.type == "Exif";
  if (!exif && !is_xmp(item)) return note_uncarried("a maker's private metadata", found);
  if (exif ? !found.exif.empty() : !found.xmp.empty()) {
    return note_uncarried("a second set of EXIF or XMP", found);
  }
  if (item.encoded) return note_uncarried("compressed or encrypted metadata", found);
  if (item.cut_off) {
    if (warnings.empty()) warnings.push_back(metadata::metadata_damaged("The EXIF or XMP"));
    return;
  }
  Bytes joined;
  const ByteSpan data = item.data(joined);
  if (exif) found.exif = exif_within(data);
  if (!exif) found.xmp = xmp_within(data);
}

bool has_other_images(const Container& container) {
  std::set<uint32_t> parts = {container.primary};
  for (const auto& [id, item] : container.items) {
    for (const Reference& reference : item.references) {
      if (reference.type == "dimg") parts.insert(reference.to);
    }
  }
  return std::ranges::any_of(container.items, [&](const auto& entry) {
    const Item& item = entry.second;
    return item.property("ispe") != nullptr && item.type != "tmap" && !item.hidden &&
           !parts.contains(item.id) && !has_reference(item, "thmb") && !has_reference(item, "auxl");
  });
}

}  // namespace

Colour colour_of(const Item& image, const Layout& layout) {
  Colour colour;
  for (const Item* item : {layout.tiles.front(), &image}) {
    for (const Box& property : item->properties) {
      if (property.type != "colr") continue;
      Cursor in(property.body);
      const std::string_view kind = as_text(in.bytes(4));
      if (kind == "prof" || kind == "rICC") colour.icc = in.rest();
      if (kind != "nclx") continue;
      const auto code = [&] { return static_cast<int>(in.integer(2)); };
      colour.space = Cicp{code(), code(), code(), in.integer(1) >= 0x80};
    }
  }
  return colour;
}

const Item* find_alpha(const Container& container) {
  for (const auto& [id, item] : container.items) {
    if (item.refers_to("auxl", container.primary) && is_alpha(auxiliary_type(item))) return &item;
  }
  return nullptr;
}

Metadata read_descriptions(const Container& container, Warnings& warnings) {
  Metadata found;
  for (const auto& [id, item] : container.items) {
    if (item.type == "Exif" || item.type == "mime" || item.type == "uri ") {
      if (describes_primary(item, container)) take_description(item, found, warnings);
    } else if (item.type == "tmap") {
      note_uncarried("an HDR gain map", found);
    } else if (item.refers_to("auxl", container.primary) && !is_alpha(auxiliary_type(item))) {
      note_uncarried(auxiliary_in_words(auxiliary_type(item)), found);
    }
  }
  if (container.video && container.video->cut_off) {
    warnings.push_back(metadata::metadata_damaged("The motion photo's video"));
  } else if (container.video) {
    found.video = container.video->body;
  }
  if (container.has_samsung_notes) note_uncarried("Samsung's capture notes", found);
  if (container.has_sequence) warnings.push_back(frames_dropped());
  if (has_other_images(container)) warnings.push_back(images_dropped());
  return found;
}

size_t descriptions_memory(const Container& container) {
  size_t largest = 0;
  for (const auto& [id, item] : container.items) {
    if (item.type == "Exif" || is_xmp(item)) largest = std::max(largest, item.data_bytes());
  }
  return 3 * largest;
}

}  // namespace tessera::formats::heif
