#pragma once

// The words that settings are made of.
namespace tessera {

// How much time to spend on making a file small.
enum class Effort { kFast, kBalanced, kMax };

// The resolution of colour beside that of brightness: full, half across, or half both ways.
enum class Subsampling { k444, k422, k420 };

// A JPEG's entropy code: the standard's tables, or those made for the image.
enum class Huffman { kStandard, kOptimized };

// What a result keeps of its upload's metadata. The colour profile always stays, and
// kCopyright keeps the creator and the rights beside it.
enum class MetadataPolicy { kKeep, kNoLocation, kStrip, kCopyright };

// A result's colour space: the upload's own, sRGB or Display P3.
enum class OutputColour { kKeep, kSrgb, kP3 };

}  // namespace tessera
