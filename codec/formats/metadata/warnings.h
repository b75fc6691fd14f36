#pragma once

#include <span>
#include <string>

#include "codec/base/error.h"

namespace tessera::formats::metadata {

inline Warning metadata_dropped(const std::string& detail) { return {"metadata_dropped", detail}; }

inline Warning metadata_damaged(const std::string& what) {
  return {"metadata_damaged", what + " is damaged and was left out."};
}

inline Warning may_hold_location(const std::string& what) {
  return metadata_dropped(what +
                          " can hold a position, so `MetadataPolicy::kNoLocation` left it out.");
}

inline Warning prose_with_position(const std::string& where) {
  return metadata_dropped("A caption or keyword in the " + where +
                          " gives coordinates, so `MetadataPolicy::kNoLocation` left it out.");
}

inline Warning thumbnail_dropped(const std::string& reason) {
  return {"thumbnail_dropped", "The EXIF thumbnail was left out: " + reason + "."};
}

// "a, b and c", cut short if there are many.
inline std::string list_in_words(std::span<const std::string> items) {
  constexpr size_t kMostNamed = 5;
  std::string text;
  for (size_t i = 0; i < items.size(); ++i) {
    if (i == kMostNamed) return text + " and " + std::to_string(items.size() - i) + " more";
    if (i > 0) text += i + 1 == items.size() ? " and " : ", ";
    text += items[i];
  }
  return text;
}

// One warning for all of `things`, which are in words such as "a depth map".
inline void warn_left_out(std::span<const std::string> things, Warnings& warnings) {
  if (things.empty()) return;
  warnings.push_back(metadata_dropped("The result leaves out " + list_in_words(things) + "."));
}

}  // namespace tessera::formats::metadata
