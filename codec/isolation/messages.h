#pragma once

#include "codec/formats/decoder.h"
#include "codec/isolation/early_rows.h"
#include "codec/isolation/stream.h"

// A child takes one Call, makes any number of requests, and ends with one answer.
namespace tessera::isolation {

// The first byte of each thing that a child says.
enum class Signal : uint8_t {
  kReady,
  kUnconfined,   // in place of kReady; the reason is an errno, in one byte
  kWantsPieces,  // of the file; see paged_file.h
  kWantsLane,    // for one more thread; see lanes.h
  kValue,        // the answer follows
  kError,        // an Error follows
  kOutOfMemory,  // at its cap
  kHasRows,      // of the picture; see row_outlet.h
};

// One for each function of a Decoder.
enum class Job : uint8_t { kProbe, kReadMetadata, kDecode };

struct Call {
  Job job = Job::kProbe;
  size_t file_bytes = 0;
  size_t memory_bytes = 0;  // that the child may allocate, beside the file
  size_t threads = 1;
  formats::DecodeSettings settings = {};  // only a decode needs more than the limits
  bool paged = true;                      // or else the whole file follows the call
};

void write_call(Sink& sink, const Call& call);
Call read_call(Source& source);

// Each starts with its signal. An image's samples are used up.
void write_answer(Sink& sink, ByteSpan file, const formats::PhotoInfo& info);
void write_answer(Sink& sink, ByteSpan file, const formats::Metadata& metadata);
void write_answer(Sink& sink, ByteSpan file, const formats::Picture& picture);
void write_error(Sink& sink, const Error& error);

// Each starts after the signal. It returns only what a sound decoder might have answered to the
// call, and otherwise throws FalseReply.
formats::PhotoInfo read_info(Source& source, ByteSpan file, const Call& call);
formats::Metadata read_metadata(Source& source, ByteSpan file, const Call& call);
formats::Picture read_picture(Source& source, ByteSpan file, const Call& call, EarlyRows& rows);
Error read_error(Source& source);

}  // namespace tessera::isolation
