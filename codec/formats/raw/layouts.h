#pragma once

#include "codec/formats/raw/contents.h"

namespace tessera::formats::raw {

// Whether a file with TIFF's own header holds a sensor's data, as DNG, NEF and ARW do.
bool is_raw_tiff(ByteSpan file);

// For those, and for CR2, ORF and RW2, which differ from TIFF in their headers.
void search_tiff(ByteSpan file, Contents& contents);

void search_cr3(ByteSpan file, Contents& contents);

}  // namespace tessera::formats::raw
