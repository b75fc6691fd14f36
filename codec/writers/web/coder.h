#pragma once

#include <span>

#include "codec/formats/writing/labels.h"
#include "codec/writers/writer.h"

// WebP, AVIF and PNG differ only in their Coder. Metadata, targets, the check and the report are
// the same for all three.
namespace tessera::writers {

// What one encoding is to be like.
struct Aim {
  std::optional<double> quality = {};  // on libjpeg's scale; absent for the lossless form
  int spare_bits = 0;                  // low bits of a sample that the lossless form may change
  Effort effort = kDefaultEffort;
  std::optional<Subsampling> subsampling = {};

  bool is_exact() const { return !quality && spare_bits == 0; }
};

struct Coded {
  Bytes file;
  Subsampling subsampling = Subsampling::k444;
};

// What a file's picture takes of it, apart from the container and the labels.
struct CodedPart {
  size_t bytes = 0;
  Subsampling subsampling = Subsampling::k444;
};

// Upper estimates, in bytes, beside the pixels and the labels.
struct CoderMemory {
  size_t file = 0;
  size_t encoding = 0;  // the file included
  size_t decoding = 0;  // beside the file and the decoded pixels
};

struct Coder {
  formats::Format format;
  Coded (*encode)(const Pixels& pixels, const formats::Labels& labels, const Aim& aim,
                  const Executor& executor);
  CoderMemory (*memory)(Size size, SampleFormat format, const Aim& aim, size_t threads);
  // The name and version of the library that our reader decodes it with.
  std::string (*reference)();
  // For a format with a lossy form. The file is one that a decoder has read.
  CodedPart (*coded_part)(ByteSpan file) = nullptr;
  int deep_bits = 8;  // what it stores of a sample that has over 8
  bool has_grey = true;
  bool has_lossy_form = true;
  bool keeps_alpha_exact = false;  // in its lossy form
  bool favours_palettes = false;   // its lossless form is often the smaller for few colours
  int most_spare_bits = 0;
  size_t most_pixels = SIZE_MAX;
};

// A point on the curve that gives an encoder's own setting the mean score of libjpeg's quality.
struct Knot {
  double quality = 0;
  double setting = 0;
};

// The knots rise from quality 1 to 100.
inline double setting_for(double quality, std::span<const Knot> curve) {
  size_t next = 1;
  while (next + 1 < curve.size() && curve[next].quality < quality) ++next;
  const Knot& from = curve[next - 1];
  const Knot& to = curve[next];
  return from.setting +
         (to.setting - from.setting) * (quality - from.quality) / (to.quality - from.quality);
}

}  // namespace tessera::writers
