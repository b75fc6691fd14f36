#include "codec/jpeg/bit_account.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/encode.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/support/libjpeg_peer.h"
#include "tests/support/test_images.h"

namespace tessera::fuzz::jpeg_decoder {

std::vector<Bytes> seeds() {
  std::vector<Bytes> streams;
  for (const bool progressive : {false, true}) {
    for (const int channels : {1, 3}) {
      const Image image = testing::synthetic_photo({35, 18}, channels);
      streams.push_back(jpeg::encode(image, {.progressive = progressive}, Executor()).stream);
      streams.push_back(testing::libjpeg_encode(image, {90, {1, 2}, true, progressive, 2}));
    }
  }
  return streams;
}

void parse(ByteSpan stream) {
  const Image image = jpeg::decode(stream, {.max_pixels = 1 << 16}, Executor());
  const jpeg::BitAccount account = jpeg::account_bits(stream, Executor());
  require(static_cast<int>(account.channels.size()) == image.channels(), "each channel has bits");
  require(account.framing <= 8 * stream.size(), "no more bits are read than the stream holds");
}

const FuzzTarget kTarget("jpeg_decoder", seeds, parse);

}  // namespace tessera::fuzz::jpeg_decoder
