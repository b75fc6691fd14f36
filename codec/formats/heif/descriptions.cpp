#include "codec/formats/heif/descriptions.h"

#include <algorithm>
#include <set>

#include "codec/formats/metadata/warnings.h"
#include "codec/formats/reading/embedded.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats::heif {
namespace {

constexpr size_t kSmallDescription = size_t{256} << 10;

bool is_alpha(std::string_view type) {
  return type == "urn:mpeg:hevc:2015:auxid:1" || type.ends_with(":auxiliary:alpha");
}

std::string_view auxiliary_in_words(std::string_view type) {
  if (type.ends_with("gainmap")) return kGainMapInWords;
  if (type == "urn:mpeg:hevc:2015:auxid:2" || type.ends_with(":depth")) return "a depth map";
  return type.ends_with("matte") ? "portrait mattes" : "auxiliary images";
}

// Metadata that names no image is about the whole file.
bool describes(const Item& item, uint32_t image, const Container& container) {
  return item.refers_to("cdsc", image) ||
         (image == container.primary && !item.has_reference("cdsc"));
}

bool is_exif(const Item& item) { return item.type == "Exif"; }

bool is_xmp(const Item& item) { return item.content_type == "application/rdf+xml"; }

ByteSpan small_description(const Container& container, uint32_t image, bool (*wanted)(const Item&),
                           Bytes& storage) {
  for (const auto& [id, item] : container.items) {
    if (!wanted(item) || !describes(item, image, container) || item.encoded || item.cut_off)
      continue;
    return item.data_bytes() <= kSmallDescription ? item.data(storage) : ByteSpan();
  }
  return {};
}

// The primary image, and those that it shows through "iden" items.
std::vector<uint32_t> shown_images(const Container& container) {
  std::vector<uint32_t> ids = {container.primary};
  while (ids.size() < kLongestDerivation) {
    const auto image = container.items.find(ids.back());
    if (image == container.items.end() || image->second.type != "iden") break;
    ids.push_back(sources_of(container, image->second).front()->id);
  }
  return ids;
}

void take_description(const Item& item, Metadata& found, Warnings& warnings) {
  const bool exif = is_exif(item);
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
           !parts.contains(item.id) && !item.has_reference("thmb") && !item.has_reference("auxl");
  });
}

}  // namespace

Colour colour_of(const Item& image, const Layout& layout) {
  Colour colour;
  std::vector<const Item*> items(layout.derivation.rbegin(), layout.derivation.rend());
  if (!layout.tiles.empty()) items.insert(items.begin(), layout.tiles.front());
  items.push_back(&image);
  for (const Item* item : items) {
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
  return find_alphas(container)[container.primary];
}

std::map<uint32_t, const Item*> find_alphas(const Container& container) {
  std::map<uint32_t, const Item*> alphas;
  for (const auto& [id, item] : container.items) {
    if (!is_alpha(auxiliary_type(item))) continue;
    for (const Reference& reference : item.references) {
      if (reference.type == "auxl") alphas.emplace(reference.to, &item);
    }
  }
  return alphas;
}

std::string_view auxiliary_type(const Item& item) {
  const Box* type = item.property("auxC");
  if (type == nullptr || type->body.size() < 4) return {};
  return Cursor(type->body.subspan(4, std::min<size_t>(type->body.size() - 4, 128))).text();
}

Bytes small_exif_of(const Container& container, uint32_t image) {
  Bytes joined;
  return exif_within(small_description(container, image, is_exif, joined));
}

std::string small_xmp_of(const Container& container, uint32_t image) {
  Bytes joined;
  return xmp_within(small_description(container, image, is_xmp, joined));
}

Metadata read_descriptions(const Container& container, Warnings& warnings) {
  Metadata found;
  const std::vector<uint32_t> shown = shown_images(container);
  std::vector<const Item*> inherited;
  for (const auto& entry : container.items) {
    const Item& item = entry.second;
    const auto is_described = [&](uint32_t image) { return describes(item, image, container); };
    const auto is_served = [&](uint32_t image) { return item.refers_to("auxl", image); };
    if (is_exif(item) || item.type == "mime" || item.type == "uri ") {
      // What describes the primary image itself comes first.
      if (is_described(container.primary)) {
        take_description(item, found, warnings);
      } else if (std::ranges::any_of(shown, is_described)) {
        inherited.push_back(&item);
      }
    } else if (item.type == "tmap") {
      note_uncarried(kGainMapInWords, found);
    } else if (std::ranges::any_of(shown, is_served) && !is_alpha(auxiliary_type(item))) {
      note_uncarried(auxiliary_in_words(auxiliary_type(item)), found);
    }
  }
  for (const Item* item : inherited) take_description(*item, found, warnings);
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
    if (is_exif(item) || is_xmp(item)) largest = std::max(largest, item.data_bytes());
  }
  return 3 * largest;
}

}  // namespace tessera::formats::heif
