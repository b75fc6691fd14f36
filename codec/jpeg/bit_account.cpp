#include "codec/jpeg/bit_account.h"

#include "codec/jpeg/decoder/scan_reader.h"

namespace tessera::jpeg {

BitAccount account_bits(ByteSpan stream, const Executor& executor) {
  const ParsedStream parsed = parse_stream(stream, kOwnStreamLimits);
  LevelReader levels(parsed);
  for (int row = 0; row < parsed.frame.mcus.height; ++row) {
    executor.throw_if_stopped();
    levels.skip_to_next_row();
  }

  BitAccount account;
  account.metadata = 8 * parsed.metadata_bytes;
  account.headers = 8 * (stream.size() - parsed.metadata_bytes - parsed.scan_bytes);
  account.framing = 8 * parsed.scan_bytes;
  for (int component = 0; component < parsed.frame.channels(); ++component) {
    const BitsRead bits = levels.bits_read(component);
    account.channels.push_back({std::array{"y", "cb", "cr"}[component], bits.dc, bits.ac});
    account.framing -= bits.dc + bits.ac;
  }
  return account;
}

}  // namespace tessera::jpeg
