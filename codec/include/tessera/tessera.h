#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "codec/base/bytes.h"
#include "codec/base/error.h"
#include "codec/base/executor.h"
#include "codec/base/thread_pool.h"
#include "codec/image/orientation.h"
#include "tessera/report.h"
#include "tessera/settings.h"

// The library's front door: all that the server does with an image. Every function may be called
// from many threads at once, and throws Error for what it can't do. The default Executor works on
// the calling thread; `Executor(&pool)` shares the work out, and gives the same bytes.
namespace tessera {

// A finished file that has passed its check. Its warnings are in the report.
struct Result {
  std::string media_type;
  Bytes file;
  Report report;
};

Result compress(ByteSpan upload, const Settings& settings = {}, const Executor& executor = {});

// A result for each of the settings, in their order, from one decode.
std::vector<Result> renditions(ByteSpan upload, std::span<const Settings> settings,
                               const Executor& executor = {});

// What an upload's headers say.
struct Probe {
  std::string format;  // "jpeg", "png", "heif" and so on
  Size size;           // as displayed
  Orientation orientation = Orientation::kUpright;
  int bit_depth = 8;    // of a sample, counted as 8 to 16
  bool alpha = false;   // some pixels may be transparent
  bool hdr = false;     // a gain map, or PQ or HLG samples
  bool motion = false;  // a motion photo's video
  int frames = 1;       // or pages

  // UTF-8, and empty where the file doesn't say.
  std::string profile = {};  // the colour profile's name
  std::string taken = {};    // ISO 8601, with an offset from UTC only if the file gives one
  std::string camera = {};   // its make and model

  bool has_location = false;  // a latitude or a longitude
};

Probe probe(ByteSpan upload, const ImageLimits& limits = {});

enum class PixelFormat { kPng, kPnm };

struct Decompressed {
  std::string media_type;
  Bytes file;
  Warnings warnings = {};
};

// The upright pixels of any image that compress reads or writes.
Decompressed decompress(ByteSpan file, PixelFormat format = PixelFormat::kPng,
                        const ImageLimits& limits = {}, const Executor& executor = {});

// The SSIMULACRA 2 score of `result` against `original`, two files in any format that compress
// reads. They must be of one size as displayed, with no side under 128 pixels.
double score(ByteSpan original, ByteSpan result, const ImageLimits& limits = {},
             const Executor& executor = {});

struct OutputFormat {
  std::string_view name;  // for Settings::codec
  std::string_view media_type;
  std::string_view extension;  // with its dot
};

std::span<const OutputFormat> output_formats();

// The rest is for a caller that must refuse or queue work before it starts, as a server does.

// Throws kInvalidArgument for settings that no upload could be compressed with.
void check_settings(const Settings& settings);

// Work that has passed every check that needs only its settings and the upload's headers. The
// upload must outlive it.
template <typename Product>
struct Task {
  size_t pixels = 0;         // of the upload
  size_t peak_bytes = 0;     // an upper estimate of its memory, beside the upload
  size_t product_bytes = 0;  // the part of that which the product keeps
  std::function<Product(const Executor& executor)> run;
};

// These are quick. `threads` is the concurrency of the executor that will run the task.
Task<Result> plan_compress(ByteSpan upload, const Settings& settings, size_t threads);
Task<std::vector<Result>> plan_renditions(ByteSpan upload, std::span<const Settings> settings,
                                          size_t threads);
Task<Probe> plan_probe(ByteSpan upload, const ImageLimits& limits);
Task<Decompressed> plan_decompress(ByteSpan file, PixelFormat format, const ImageLimits& limits,
                                   size_t threads);
// The product has the score among every other measure.
Task<metrics::Fidelity> plan_score(ByteSpan original, ByteSpan result, const ImageLimits& limits,
                                   size_t threads);

}  // namespace tessera
