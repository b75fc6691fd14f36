#pragma once

#include "codec/study/container.h"
#include "codec/writers/writer.h"

namespace tessera::writers {

// A row for each study codec.
std::vector<Writer> study_writers();

// Opens a stream that was just written, as decompress would. Throws crosscheck_failed unless every
// quantised value comes back as the encoder meant it.
Image round_trip(ByteSpan stream, study::Digest written, const Executor& executor);

// Stacks, code tables, and blocks that round up to huge pages.
inline constexpr size_t kStudySpareBytes = size_t{4} << 20;

struct StudyMemory {
  size_t stream = 0;
  size_t lasting = 0;   // the part of `checking` that the encoder leaves taken
  size_t writing = 0;   // beside the image, until the stream is whole
  size_t checking = 0;  // beside the image: the stream, its decoding and the measures
};

StudyMemory study_memory(const study::Codec& codec, const study::Settings& knobs,
                         study::Shape shape, size_t threads);

}  // namespace tessera::writers
