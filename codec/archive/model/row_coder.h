#pragma once

#include "codec/archive/model/range_coder.h"
#include "codec/archive/model/strip_state.h"
#include "codec/archive/scans/mcu_row.h"

// A strip's rows of MCUs go through these in order.
namespace tessera::archive {

void encode_row(StripState& state, McuRow& row, RangeEncoder& encoder);

// `row` must be clear. Throws damaged_stream.
void decode_row(StripState& state, McuRow& row, RangeDecoder& decoder);

}  // namespace tessera::archive
