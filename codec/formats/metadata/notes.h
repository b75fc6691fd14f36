#pragma once

#include "codec/formats/metadata/xmp_values.h"
#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

// A fact that a format keeps in a field of its own, where no other format has room for it.
struct Note {
  std::string_view name;  // in words, such as "a PNG's title"
  XmpProperty property;
  std::string text;  // UTF-8
  // Where EXIF can say the same, which takes far fewer bytes.
  uint16_t exif_tag = 0;
  std::string exif_text = {};
};

// States each in the EXIF or the XMP. One that they contradict is listed as uncarried.
void add_notes(std::span<const Note> notes, Metadata& metadata);

// Lists something as uncarried, once.
void leave_out(std::string what, Metadata& metadata);

}  // namespace tessera::formats::metadata
