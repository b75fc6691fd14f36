#pragma once

#include <vector>

#include "codec/base/bytes.h"

// What phones append to a JPEG. Some leave the end marker out first, so only these tell where the
// last scan stops.
namespace tessera::jpeg {

// Samsung's trailer is a run of named blocks, then a directory that counts back to each, then the
// directory's size and "SEFT".
struct SamsungTrailer {
  size_t bytes = 0;                // to the end of the file; 0 if there is none
  std::vector<ByteSpan> contents;  // of each block, after its name
};

SamsungTrailer find_samsung_trailer(ByteSpan file);

// Where the first MP4 or QuickTime file in `bytes` starts; their size if none does.
size_t find_video_start(ByteSpan bytes);

}  // namespace tessera::jpeg
