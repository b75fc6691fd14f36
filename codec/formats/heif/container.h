#pragma once

#include <map>
#include <vector>

#include "codec/formats/parsing/boxes.h"

namespace tessera::formats::heif {

struct Reference {
  std::string_view type;  // such as "dimg" (is made of) or "auxl" (is auxiliary to)
  uint32_t to = 0;
};

// An image, a tile or a piece of metadata (ISO/IEC 23008-12).
struct Item {
  uint32_t id = 0;
  std::string_view type;
  std::string_view content_type;  // of a "mime" item
  bool hidden = false;
  bool encoded = false;  // encrypted, or compressed as a whole
  bool cut_off = false;  // the file ends before `extents` do
  std::vector<ByteSpan> extents;
  std::vector<Box> properties;
  std::vector<Reference> references;
  // The width and height of an image that has no "ispe" box but whose size is known otherwise.
  std::optional<std::pair<uint64_t, uint64_t>> implied_size = {};

  // Null if there is none.
  const Box* property(std::string_view box_type) const;
  bool refers_to(std::string_view reference_type, uint32_t other) const;
  bool has_reference(std::string_view reference_type) const;
  // From "ispe", or else as implied.
  std::optional<std::pair<uint64_t, uint64_t>> stated_size() const;

  size_t data_bytes() const;
  // The extents, which are joined in `storage` if there are several.
  ByteSpan data(Bytes& storage) const;
};

// A file's table of contents, pointing into the file. If it is an image sequence with no still
// image, the first frames of its tracks stand in as items.
struct Container {
  std::map<uint32_t, Item> items;
  uint32_t primary = 0;
  std::optional<Box> video;  // a motion photo's
  bool has_sequence = false;
  bool has_samsung_notes = false;
  size_t memory_bytes = 0;  // of all this
  int frames = 1;           // of the sequence

  // Throws if there is none.
  const Item& item(uint32_t id) const;
};

Container read_container(ByteSpan file);

}  // namespace tessera::formats::heif
