#pragma once

#include "codec/formats/decoder.h"

// The nursery is a second run of the program, with no arguments, environment or descriptors of the
// first. It never sees an upload. All it does is to fork a fresh child for each call, which takes
// far less time than starting a program, and to end and reap children when it is told to.
namespace tessera::isolation {

// As the program's name, this is what tells that run from any other. `ps` shows it.
inline constexpr const char* kNurseryName = "tessera-decoder";

// Returns at once unless this run is a nursery. Its children answer with `decoder`.
void run_nursery_if_asked(int argc, char** argv, const formats::Decoder& decoder);

}  // namespace tessera::isolation
