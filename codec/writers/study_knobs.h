#pragma once

#include "codec/study/codec.h"
#include "tessera/settings.h"

namespace tessera::writers {

// The codec's knobs as the settings give them, or else their defaults. Throws kInvalidArgument for
// a value that a knob doesn't take, and for two knobs that clash.
study::Settings knobs_for(const study::Codec& codec, const Settings& settings);

}  // namespace tessera::writers
