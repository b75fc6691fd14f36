#pragma once

#include <cstdint>

namespace tessera::formats {

// The sRGB colours that an offset press prints on coated paper for these inks, where 0 is none.
void press_colours(const uint8_t* inks, int pixels, uint8_t* rgb);

}  // namespace tessera::formats
