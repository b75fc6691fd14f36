#include "codec/formats/heif/container.h"

#include <algorithm>

#include "codec/formats/heif/tracks.h"
#include "codec/image/damage.h"

namespace tessera::formats::heif {
namespace {

// Boxes, items, extents, references and properties together. A 200-megapixel photo has 6,000.
constexpr size_t kMostEntries = 100'000;

class Parser {
 public:
  explicit Parser(ByteSpan file) : file_(file) {}

  Container parse() {
    std::optional<Box> meta, movie;
    for (Cursor top(file_); const auto box = next_box(top);) {
      if (box->type == "meta" && !meta) meta = box;
      if (box->type == "mpvd") found_.video = box;
      if (box->type == "sefd") found_.has_samsung_notes = true;
      if (box->type == "moov") movie = box;
    }
    if (meta && !meta->cut_off) read_meta(Cursor(meta->body));
    found_.has_sequence = movie.has_value();
    if (movie) found_.frames = count_frames(movie->body);
    const bool has_still = find(found_.primary) != nullptr;
    const std::optional<Box>& index = has_still || !movie ? meta : movie;
    if (!index || index->cut_off) throw unreadable_error(kHeif, {true, "its index is missing"});
    if (!has_still && movie) take_first_frames(movie->body);
    prefer_base_image();
    imply_auxiliary_sizes();
    found_.memory_bytes = entries_ * (sizeof(Item) + 64);
    return std::move(found_);
  }

 private:
  void count_entry(size_t count = 1) {
    entries_ += count;
    if (entries_ > kMostEntries) throw malformed("it has too many parts");
  }

  std::optional<Box> next_box(Cursor& in) {
    count_entry();
    return in.box();
  }

  Item& item(uint64_t id) {
    count_entry();
    Item& named = found_.items[id];
    named.id = id;
    return named;
  }

  const Item* find(uint32_t id) const {
    const auto found = found_.items.find(id);
    return found == found_.items.end() || found->second.type.empty() ? nullptr : &found->second;
  }

  void take_first_frames(ByteSpan movie) {
    std::vector<FirstFrame> frames = read_first_frames(file_, movie);
    const auto main = std::ranges::find_if(frames, [](const FirstFrame& frame) {
      return !frame.item.has_reference("auxl") && !frame.item.has_reference("thmb");
    });
    if (main == frames.end()) throw malformed("none of its tracks holds the picture");
    if (!main->metadata.empty()) {
      found_.items.clear();
      read_meta(Cursor(main->metadata));
    }
    // What is listed describes the sequence, as there is no still image to describe.
    for (auto& [id, listed] : found_.items) listed.references.clear();
    // Tracks are numbered apart from items, so theirs are counted down from the top.
    found_.primary = ~main->item.id;
    for (FirstFrame& frame : frames) {
      frame.item.id = ~frame.item.id;
      for (Reference& reference : frame.item.references) reference.to = ~reference.to;
      count_entry(frame.item.properties.size() + frame.item.references.size());
      Item& listed = item(frame.item.id);
      listed = std::move(frame.item);
    }
  }

  // A "tmap" item is a picture with its gain map applied. We keep the two apart.
  void prefer_base_image() {
    const Item* primary = find(found_.primary);
    if (primary == nullptr || primary->type != "tmap") return;
    const auto base = std::ranges::find(primary->references, "dimg", &Reference::type);
    if (base == primary->references.end()) return;
    found_.primary = base->to;
    for (auto& [id, listed] : found_.items) {
      for (Reference& reference : listed.references) {
        if (reference.to == primary->id && reference.type != "dimg") reference.to = found_.primary;
      }
    }
  }

  // Early AVIF writers gave the alpha no size, meaning that of its image.
  void imply_auxiliary_sizes() {
    for (auto& [id, listed] : found_.items) {
      const auto owner = std::ranges::find(listed.references, "auxl", &Reference::type);
      if (owner == listed.references.end() || listed.implied_size || listed.property("ispe")) {
        continue;
      }
      const Item* image = find(owner->to);
      if (image == nullptr) continue;
      count_entry(image->properties.size());
      listed.implied_size = image->stated_size();
    }
  }

  void read_meta(Cursor in) {
    in.version();
    ByteSpan locations;
    ByteSpan inline_data;
    while (const auto box = next_box(in)) {
      Cursor body(box->body);
      if (box->type == "pitm") found_.primary = body.integer(body.version() == 0 ? 2 : 4);
      if (box->type == "iinf") read_item_list(body);
      if (box->type == "iref") read_references(body);
      if (box->type == "iprp") read_properties(body);
      if (box->type == "iloc") locations = box->body;
      if (box->type == "idat") inline_data = box->body;
    }
    if (!locations.empty()) read_locations(Cursor(locations), inline_data);
  }

  void read_item_list(Cursor in) {
    in.bytes(in.version() == 0 ? 2 : 4);  // the count
    while (const auto box = next_box(in)) {
      Cursor entry(box->body);
      const uint64_t version_and_flags = entry.integer(4);
      const uint64_t version = version_and_flags >> 24;
      if (box->type != "infe" || version < 2) continue;
      Item& listed = item(entry.integer(version == 2 ? 2 : 4));
      listed.hidden = (version_and_flags & 1) != 0;
      listed.encoded = entry.integer(2) != 0;
      listed.type = as_text(entry.bytes(4));
      if (listed.type != "mime") continue;
      entry.text();  // its name
      listed.content_type = entry.text();
      listed.encoded |= !entry.text().empty();
    }
  }

  void read_references(Cursor in) {
    const size_t id_width = in.version() == 0 ? 2 : 4;
    while (const auto box = next_box(in)) {
      Cursor entry(box->body);
      Item& from = item(entry.integer(id_width));
      for (uint64_t left = entry.integer(2); left > 0; --left) {
        count_entry();
        from.references.push_back({box->type, static_cast<uint32_t>(entry.integer(id_width))});
      }
    }
  }

  void read_properties(Cursor in) {
    std::vector<Box> properties;
    while (const auto box = next_box(in)) {
      Cursor body(box->body);
      if (box->type == "ipma") read_associations(body, properties);
      if (box->type != "ipco") continue;
      while (const auto property = next_box(body)) properties.push_back(*property);
    }
  }

  void read_associations(Cursor in, const std::vector<Box>& properties) {
    const uint64_t version_and_flags = in.integer(4);
    const bool wide = (version_and_flags & 1) != 0;
    for (uint64_t items = in.integer(4); items > 0; --items) {
      Item& owner = item(in.integer(version_and_flags >> 24 == 0 ? 2 : 4));
      for (uint64_t left = in.integer(1); left > 0; --left) {
        count_entry();
        const size_t number = wide ? in.integer(2) & 0x7FFF : in.integer(1) & 0x7F;
        if (number > properties.size()) throw malformed("an item's property is missing");
        if (number > 0) owner.properties.push_back(properties[number - 1]);
      }
    }
  }

  void read_locations(Cursor in, ByteSpan inline_data) {
    const int version = in.version();
    const uint64_t widths = in.integer(2);
    const size_t id_width = version < 2 ? 2 : 4;
    for (uint64_t items = in.integer(id_width); items > 0; --items) {
      Item& located = item(in.integer(id_width));
      const uint64_t method = version > 0 ? in.integer(2) & 15 : 0;
      const bool in_another_file = in.integer(2) != 0;
      const uint64_t base = in.integer(widths >> 4 & 15);
      for (uint64_t left = in.integer(2); left > 0; --left) {
        count_entry();
        if (version > 0) in.bytes(widths & 15);
        const uint64_t offset = base + in.integer(widths >> 12);
        const uint64_t length = in.integer(widths >> 8 & 15);
        if (in_another_file || method > 1) continue;
        add_extent(located, method == 0 ? file_ : inline_data, offset, length);
      }
      if (located.extents.size() > 1 && located.data_bytes() > file_.size()) {
        throw malformed("an item is larger than the file");
      }
    }
  }

  // A length of zero means all the rest.
  static void add_extent(Item& located, ByteSpan source, uint64_t offset, uint64_t length) {
    if (located.cut_off) return;
    const ByteSpan rest = source.subspan(std::min<uint64_t>(offset, source.size()));
    located.cut_off = length > rest.size();
    located.extents.push_back(length == 0 || located.cut_off ? rest : rest.first(length));
  }

  ByteSpan file_;
  Container found_;
  size_t entries_ = 0;
};

}  // namespace

const Box* Item::property(std::string_view box_type) const {
  const auto found = std::ranges::find(properties, box_type, &Box::type);
  return found == properties.end() ? nullptr : &*found;
}

bool Item::refers_to(std::string_view reference_type, uint32_t other) const {
  return std::ranges::any_of(references, [&](const Reference& reference) {
    return reference.type == reference_type && reference.to == other;
  });
}

bool Item::has_reference(std::string_view reference_type) const {
  return std::ranges::find(references, reference_type, &Reference::type) != references.end();
}

std::optional<std::pair<uint64_t, uint64_t>> Item::stated_size() const {
  const Box* sides = property("ispe");
  if (sides == nullptr) return implied_size;
  Cursor in(sides->body);
  in.version();
  return {{in.integer(4), in.integer(4)}};
}

size_t Item::data_bytes() const {
  size_t bytes = 0;
  for (const ByteSpan extent : extents) bytes += extent.size();
  return bytes;
}

ByteSpan Item::data(Bytes& storage) const {
  if (extents.size() == 1) return extents.front();
  storage.clear();
  storage.reserve(data_bytes());
  for (const ByteSpan extent : extents) append(storage, extent);
  return storage;
}

const Item& Container::item(uint32_t id) const {
  const auto found = items.find(id);
  if (found == items.end()) throw malformed("an image that it refers to is missing");
  return found->second;
}

Container read_container(ByteSpan file) { return Parser(file).parse(); }

}  // namespace tessera::formats::heif
