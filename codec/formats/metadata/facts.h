#pragma once

#include <string>

#include "codec/formats/picture/metadata.h"

namespace tessera::formats {

// What a gallery files a photo by. Text is UTF-8, and empty if the metadata doesn't say.
struct Facts {
  std::string profile;  // the colour profile's name
  std::string taken;    // ISO 8601, with an offset from UTC only if the file gives one
  std::string camera;   // its make and model
  bool has_location = false;
};

Facts facts_in(const Metadata& metadata);

}  // namespace tessera::formats
