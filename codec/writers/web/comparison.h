#pragma once

#include <functional>

#include "codec/base/executor.h"
#include "codec/image/pixels.h"

// Comparing a decoded result with its original, whatever the sample format of each.
namespace tessera::writers {

// The largest differences, in levels of a sample of `bits`.
struct Differences {
  int colour = 0;
  int alpha = 0;
};

Differences differences(const Pixels& original, const Pixels& decoded, int bits,
                        const Executor& executor);

// Calls `compare` with the two as they are seen: opaque, at 8 bits and with the original's colours.
// Transparent ones are seen twice, on black and on white, so that an error in alpha shows on at
// least one, and a colour counts only as far as it is visible.
void compare_as_seen(const Pixels& original, const Pixels& decoded,
                     const std::function<void(ImageView original, ImageView decoded)>& compare,
                     const Executor& executor);

// What that needs beside the two.
size_t comparison_memory(Size size, SampleFormat original, SampleFormat decoded);

}  // namespace tessera::writers
