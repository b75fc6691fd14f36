#pragma once

#include "codec/search/position.h"

namespace tessera::jpeg {

using search::Excess;
using search::quality_at;
using search::search_position;
using search::SearchStart;

}  // namespace tessera::jpeg
