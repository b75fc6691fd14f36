#pragma once

#include "codec/base/executor.h"
#include "codec/formats/reading/decode_settings.h"

namespace tessera::formats {

// Bytes to a Picture. No step knows where that happens, so a decoder may work in another process.
// The format comes from the bytes. Each call throws kUnsupported, kTooLarge or kUnprocessable.
class Decoder {
 public:
  virtual ~Decoder() = default;

  // Reads headers only, so it is quick on any input.
  virtual PhotoInfo probe(ByteSpan file, const ImageLimits& limits) const = 0;

  // Decodes no pixels either. The metadata points into `file`.
  virtual Metadata read_metadata(ByteSpan file, const ImageLimits& limits) const = 0;

  // The pixels are not yet turned. The picture's metadata points into `file`.
  virtual Picture decode(ByteSpan file, const DecodeSettings& settings,
                         const Executor& executor) const = 0;
};

// Runs the readers in this process.
const Decoder& local_decoder();

// What reads an upload, or any file inside one: the local decoder, unless another has been set.
const Decoder& upload_decoder();
void set_upload_decoder(const Decoder& decoder);

// The most that decoding can return for a file, and the memory that it needs beside that.
struct DecodeEstimate {
  Size size;
  SampleFormat format;
  size_t working_bytes = 0;
  size_t gain_map_bytes = 0;  // which the picture's metadata then holds

  size_t pixel_bytes() const { return size.pixels() * format.pixel_bytes(); }
};

DecodeEstimate estimate_decode(const PhotoInfo& info, const DecodeSettings& settings,
                               size_t threads = 1);

}  // namespace tessera::formats
