#include "codec/jpeg/trace.h"

#include <cmath>

#include "codec/base/error.h"
#include "codec/jpeg/decoder/inverse_dct.h"
#include "codec/jpeg/decoder/scan_reader.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/encoder/forward_dct.h"
#include "codec/jpeg/encoder/load_samples.h"
#include "codec/jpeg/encoder/token.h"

namespace tessera::jpeg {
namespace {

std::string binary(unsigned bits, int length) {
  std::string digits;
  while (length-- > 0) digits += (bits >> length & 1) != 0 ? '1' : '0';
  return digits;
}

void trace_transform(ImageView image, BlockTrace& trace) {
  const int block_x = trace.left / 8;
  std::array<SampleTile, kMaxTiles> tiles;
  load_samples(image, Frame(image.size(), image.channels, Subsampling::k444),
               {trace.top / 8, block_x / kLanes}, nullptr, tiles.data());
  const int lane = block_x % kLanes;
  for (int i = 0; i < 64; ++i) trace.pixels[i] = std::lround(tiles[0][i][lane] + 128);
  forward_dct(tiles[0], tiles[0]);
  for (int i = 0; i < 64; ++i) trace.dct[kZigzag[i]] = tiles[0][i][lane];
}

// Reads the block's levels and samples back, and returns the DC that predicted it.
int trace_levels(const ParsedStream& stream, BlockTrace& trace, const Executor& executor) {
  const Frame& frame = stream.frame;
  const Component& luma = frame.components[0];
  const int mcu_x = trace.left / frame.mcu_size.width;
  const int mcu_y = trace.top / frame.mcu_size.height;
  const int x = trace.left / 8;
  const int y = trace.top / 8 % luma.down;
  const int within_mcu = y * luma.across + x % luma.across;
  const auto dc_of = [&](std::vector<BlockRow>& rows, int mcu, int block) {
    return rows[block / luma.across].block(mcu * luma.across + block % luma.across)[0];
  };

  LevelReader reader(stream);
  int predicted = 0;
  for (int row = 0; row < mcu_y; ++row) {
    executor.throw_if_stopped();
    predicted = dc_of(reader.skip_to_next_row()[0], frame.mcus.width - 1, luma.blocks() - 1);
  }
  std::vector<BlockRow>& rows = reader.skip_to_next_row()[0];
  const int interval = stream.scans[0].restart_interval;
  if (within_mcu > 0) {
    predicted = dc_of(rows, mcu_x, within_mcu - 1);
  } else if (interval > 0 && (mcu_y * frame.mcus.width + mcu_x) % interval == 0) {
    predicted = 0;
  } else if (mcu_x > 0) {
    predicted = dc_of(rows, mcu_x - 1, luma.blocks() - 1);
  }

  for (int position = 0; position < 64; ++position) {
    const int index = kZigzag[position];
    trace.zigzag[position] = trace.quantized[index] = rows[y].block(x)[BlockRow::kOffset[position]];
    trace.steps[index] = luma.steps[index];
    trace.dequantized[index] = trace.quantized[index] * trace.steps[index];
  }
  Image samples({8 * rows[y].blocks(), 8}, 1);
  inverse_dct(rows[y], luma.steps, samples.row(0), samples.row_bytes());
  for (int i = 0; i < 64; ++i) trace.decoded[i] = samples.row(i / 8)[trace.left + i % 8];
  return predicted;
}

void trace_symbols(const ScanComponent& luma, int predicted_dc, BlockTrace& trace) {
  const auto add = [&](const char* kind, const DecodingTable& table, int run, int value) {
    const Amplitude amplitude(value);
    const HuffmanCode code = table.source().codes()[run << 4 | amplitude.size];
    trace.symbols.push_back({kind, run, amplitude.size, value, binary(code.bits, code.length),
                             binary(amplitude.bits, amplitude.size)});
  };
  add("dc", *luma.dc, 0, trace.zigzag[0] - predicted_dc);
  int run = 0;
  for (int position = 1; position < 64; ++position) {
    if (trace.zigzag[position] == 0) {
      ++run;
      continue;
    }
    for (; run > 15; run -= 16) add("zrl", *luma.ac, 15, 0);
    add("ac", *luma.ac, std::exchange(run, 0), trace.zigzag[position]);
  }
  if (run > 0) add("eob", *luma.ac, 0, 0);
}

}  // namespace

BlockTrace trace_block(ImageView image, int x, int y, const EncodeSettings& settings,
                       const Executor& executor) {
  if (x < 0 || y < 0 || x >= image.width || y >= image.height) {
    throw invalid_option("x and y must lie within the image, which is " +
                         std::to_string(image.width) + "x" + std::to_string(image.height) + ".");
  }
  EncodeSettings sequential = settings;
  sequential.progressive = false;
  const ParsedStream stream =
      parse_stream(encode(image, sequential, executor).stream, kOwnStreamLimits);

  BlockTrace trace;
  trace.left = x / 8 * 8;
  trace.top = y / 8 * 8;
  trace_transform(image, trace);
  trace_symbols(stream.scans[0].components[0], trace_levels(stream, trace, executor), trace);
  return trace;
}

}  // namespace tessera::jpeg
