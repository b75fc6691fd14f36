#pragma once

#include "codec/writers/writer.h"

namespace tessera {

namespace writers {
const std::vector<Writer>& all_writers();
}

// Throws kInvalidArgument if there is none of that name.
const writers::Writer& writer_named(std::string_view name);

}  // namespace tessera
