#pragma once

#include <optional>

#include "codec/formats/metadata/notes.h"
#include "codec/formats/png/chunks.h"

// What a PNG says in chunks of its own, beside any EXIF and XMP.
namespace tessera::formats::png {

// With no text yet. Absent for a keyword that other formats have no field for.
std::optional<metadata::Note> note_for_keyword(std::string_view keyword);

// From a tIME chunk's data. Absent if that is no date.
std::optional<metadata::Note> note_for_time(ByteSpan data);

// Whether a chunk is read, or only says how to lay out or show the pixels.
bool is_accounted_for(const Chunk& chunk);

}  // namespace tessera::formats::png
