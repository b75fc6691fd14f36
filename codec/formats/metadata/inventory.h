#pragma once

#include <string>
#include <utility>
#include <vector>

#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

enum class Part { kExifBlock, kXmpPacket, kIptc, kResolution, kComments, kGainMap, kVideo };

// All that a reader found beside the pixels and their profile. A writer strikes off what it has
// dealt with and warns of the rest, so a part that it never heard of can't go in silence.
class Inventory {
 public:
  explicit Inventory(const Metadata& metadata);

  // The part was carried, or its loss has a warning of its own. Returns whether it was listed.
  bool strike_off(Part part);

  // In words such as "a depth map".
  void add(std::string thing) { others_.push_back(std::move(thing)); }
  bool strike_off(std::string_view thing) { return std::erase(others_, thing) > 0; }
  std::vector<std::string> remaining() const;

 private:
  std::vector<std::pair<Part, std::string_view>> parts_;
  std::vector<std::string> others_;
};

}  // namespace tessera::formats::metadata
