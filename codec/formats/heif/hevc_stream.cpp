#include "codec/formats/heif/hevc_stream.h"

#include <algorithm>

namespace tessera::formats::heif {
namespace {

// H.265 table 7-1.
constexpr int kFirstKeySlice = 16;
constexpr int kFirstIdrSlice = 19;
constexpr int kLastIdrSlice = 20;
constexpr int kLastKeySlice = 21;
constexpr int kVideoParameters = 32;
constexpr int kSequenceParameters = 33;
constexpr int kPictureParameters = 34;

// Level 6.2 allows 600 slices.
constexpr size_t kMostUnits = 1024;

int unit_type(ByteSpan unit) { return unit[0] >> 1 & 63; }

bool is_base_layer(ByteSpan unit) { return unit.size() > 2 && (unit[0] & 1) == 0 && unit[1] < 8; }

// Reads a unit's payload, leaving out the bytes that prevent start codes.
class BitReader {
 public:
  explicit BitReader(ByteSpan payload) : in_(payload) {}

  uint32_t bits(int count) {
    uint32_t value = 0;
    for (; count > 0; --count) {
      if (bits_left_ == 0) next_byte();
      value = value << 1 | (byte_ >> --bits_left_ & 1);
    }
    return value;
  }

  int exp_golomb() {
    int zeros = 0;
    while (bits(1) == 0) {
      if (++zeros > 20) throw malformed("its HEVC parameters are out of range");
    }
    return static_cast<int>((1U << zeros) - 1 + bits(zeros));
  }

 private:
  void next_byte() {
    byte_ = in_.integer(1);
    if (zero_bytes_ >= 2 && byte_ == 3) {
      byte_ = in_.integer(1);
      zero_bytes_ = 0;
    }
    zero_bytes_ = byte_ == 0 ? zero_bytes_ + 1 : 0;
    bits_left_ = 8;
  }

  Cursor in_;
  uint32_t byte_ = 0;
  int bits_left_ = 0;
  int zero_bytes_ = 0;
};

// H.265 7.3.3.
void skip_profile_and_level(BitReader& in, int sub_layers) {
  in.bits(96);
  if (sub_layers == 0) return;
  const uint32_t present = in.bits(16);
  for (int layer = 0; layer < sub_layers; ++layer) {
    if ((present << 2 * layer & 0x8000) != 0) in.bits(88);
    if ((present << 2 * layer & 0x4000) != 0) in.bits(8);
  }
}

// H.265 7.3.2.2.
TileFormat coded_format(ByteSpan sequence_parameters) {
  BitReader in(sequence_parameters.subspan(2));
  skip_profile_and_level(in, static_cast<int>(in.bits(8) >> 1 & 7));
  in.exp_golomb();  // its number
  TileFormat coded;
  coded.chroma = in.exp_golomb();
  if (coded.chroma == 3 && in.bits(1) != 0) throw malformed("its colour planes are coded apart");
  coded.size = {in.exp_golomb(), in.exp_golomb()};
  for (uint32_t margins = 4 * in.bits(1); margins > 0; --margins) in.exp_golomb();
  coded.bits = 8 + in.exp_golomb();
  if (8 + in.exp_golomb() != coded.bits && coded.chroma != 0) {
    throw malformed("its luma and chroma differ in depth");
  }
  return coded;
}

// ISO/IEC 14496-15's HEVCDecoderConfigurationRecord.
ByteSpan configuration(const Item& tile) {
  const Box* record = tile.property("hvcC");
  if (record == nullptr || record->body.size() < 23) throw malformed("it has no HEVC parameters");
  return record->body;
}

// Empty at the end. The last unit may be cut short.
ByteSpan next_unit(Cursor& in, const Item& tile) {
  const size_t width = (configuration(tile)[21] & 3) + 1;
  if (in.rest().size() < width) return {};
  const size_t length = in.integer(width);
  return in.bytes(std::min(length, in.rest().size()));
}

std::vector<ByteSpan> all_units(const Item& tile, ByteSpan data) {
  std::vector<ByteSpan> units;
  const auto add = [&](ByteSpan unit) {
    if (units.size() == kMostUnits) throw malformed("its HEVC stream has too many parts");
    units.push_back(unit);
  };
  Cursor record(configuration(tile).subspan(22));
  for (uint64_t arrays = record.integer(1); arrays > 0; --arrays) {
    for (uint64_t left = record.integer(3) & 0xFFFF; left > 0; --left) {
      add(record.bytes(record.integer(2)));
    }
  }
  Cursor in(data);
  for (ByteSpan unit = next_unit(in, tile); !unit.empty(); unit = next_unit(in, tile)) add(unit);
  return units;
}

}  // namespace

TileFormat hevc_format(const Item& tile, Size size) {
  const ByteSpan record = configuration(tile);
  return {size, 8 + (record[17] & 7), record[16] & 3};
}

std::vector<ByteSpan> first_picture_units(const Item& tile, ByteSpan data,
                                          const TileFormat& format) {
  std::vector<ByteSpan> kept;
  bool started = false;
  for (const ByteSpan unit : all_units(tile, data)) {
    if (!is_base_layer(unit)) continue;
    const int type = unit_type(unit);
    if (type >= kFirstKeySlice && type <= kLastKeySlice) {
      const bool starts_picture = (unit[2] & 0x80) != 0;
      if (starts_picture && started) break;
      if (!starts_picture && (!started || type != unit_type(kept.back()))) break;
      started = true;
    } else if (started || type < kVideoParameters || type > kPictureParameters) {
      continue;
    } else if (type == kSequenceParameters && !format.admits(coded_format(unit))) {
      throw malformed("its HEVC stream is larger than its index says");
    }
    kept.push_back(unit);
  }
  if (!started) throw malformed("its HEVC stream has no key picture");
  return kept;
}

bool starts_with_idr(const Item& tile) {
  constexpr int kMostUnitsBeforeSlice = 16;
  Cursor in(tile.extents.empty() ? ByteSpan() : tile.extents.front());
  for (int i = 0; i < kMostUnitsBeforeSlice; ++i) {
    const ByteSpan unit = next_unit(in, tile);
    if (!is_base_layer(unit)) break;
    const int type = unit_type(unit);
    if (type < kVideoParameters) return type == kFirstIdrSlice || type == kLastIdrSlice;
  }
  return false;
}

}  // namespace tessera::formats::heif
