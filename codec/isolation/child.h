#pragma once

#include "codec/formats/decoder.h"
#include "codec/isolation/channel.h"
#include "codec/isolation/sandbox.h"

namespace tessera::isolation {

// The whole life of a child: it enters the sandbox, answers one call, and exits.
[[noreturn]] void live_as_child(Channel& channel, const Socket& lanes, const Sandbox& sandbox,
                                const formats::Decoder& decoder) noexcept;

}  // namespace tessera::isolation
