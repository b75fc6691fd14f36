#include "codec/jpeg/decode.h"

#include "codec/jpeg/decoder/row_decoder.h"

namespace tessera::jpeg {

Image decode(ByteSpan stream, const ImageLimits& limits, const Executor& executor) {
  const ParsedStream parsed = parse_stream(stream, limits);
  Image image(parsed.frame.size, parsed.frame.channels());
  RowDecoder(parsed).read_rows(image.row(0), image.height(), executor);
  return image;
}

}  // namespace tessera::jpeg
