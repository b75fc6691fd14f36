#include "codec/archive/model/row_coder.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "codec/archive/model/row_coder.cpp"
#include <hwy/foreach_target.h>

#include "codec/archive/model/block_coder-inl.h"

HWY_BEFORE_NAMESPACE();
namespace tessera::archive::HWY_NAMESPACE {

void encode_blocks(StripState& state, McuRow& row, RangeEncoder& encoder) {
  code_row(state, row, encoder);
}

void decode_blocks(StripState& state, McuRow& row, RangeDecoder& decoder) {
  code_row(state, row, decoder);
}

}  // namespace tessera::archive::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tessera::archive {

HWY_EXPORT(encode_blocks);
HWY_EXPORT(decode_blocks);

void encode_row(StripState& state, McuRow& row, RangeEncoder& encoder) {
  HWY_DYNAMIC_DISPATCH(encode_blocks)(state, row, encoder);
}

void decode_row(StripState& state, McuRow& row, RangeDecoder& decoder) {
  HWY_DYNAMIC_DISPATCH(decode_blocks)(state, row, decoder);
}

}  // namespace tessera::archive
#endif
