#pragma once

#include "api/operation.h"

namespace tessera::api {

Operation probe_operation();

// For a list of files: the route's answer with the file's name first, as one line of ASCII.
std::string probe_line(std::string_view name, ByteSpan file);

}  // namespace tessera::api
