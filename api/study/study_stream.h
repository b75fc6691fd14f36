#pragma once

#include "api/decompress.h"
#include "api/load.h"
#include "api/study/codec_options.h"
#include "codec/study/container.h"

// compress and decompress for the study codecs.
namespace tessera::api {

Job prepare_study_compress(const Request& request, const Options& options,
                           const StudyChoice& choice);

// For an upload that study::is_container knows.
Job prepare_study_decompress(const Request& request, PixelFormat format);

// Opens a stream that was just written, as decompress would. Throws crosscheck_failed unless every
// quantised value comes back as the encoder meant it.
Image round_trip(ByteSpan stream, study::Digest written, const Executor& executor);

// What the upload's metadata takes while the photo is held.
size_t metadata_memory(const LoadPlan& plan);

struct StudyMemory {
  size_t stream = 0;
  size_t lasting = 0;   // the part of `checking` that the encoder leaves taken
  size_t writing = 0;   // beside the image, until the stream is whole
  size_t checking = 0;  // beside the image: the stream, its decoding and the measures
};

StudyMemory study_memory(const StudyChoice& choice, study::Shape shape, size_t threads);

}  // namespace tessera::api
