#pragma once

#include "codec/formats/picture/metadata.h"

namespace tessera::formats {

// Containers put various things before EXIF's TIFF header: nothing, "Exif" and two zeros, or an
// offset. If there is no such header, all of `payload` comes back, to be reported as damaged.
Bytes exif_within(ByteSpan payload);

// Without the zero bytes that some writers end it with.
std::string xmp_within(ByteSpan payload);

// Records, once, something in the file that a JPEG can't carry.
void note_uncarried(std::string_view what, Metadata& metadata);

}  // namespace tessera::formats
