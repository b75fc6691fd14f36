#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "codec/base/bytes.h"
#include "tessera/choices.h"

namespace tessera::jpeg {

using tessera::Effort;
using tessera::Huffman;
using tessera::Subsampling;

// Quantiser steps, row by row.
using QuantTable = std::array<uint16_t, 64>;

// How the JPEG that some pixels were decoded from had been quantised.
struct SourceQuantization {
  std::array<QuantTable, 3> tables{};  // Y, Cb and Cr, turned as the pixels were
  int chroma_step_x = 1;               // luma samples to a chroma sample
  int chroma_step_y = 1;
};

// What is left unset, the effort chooses.
struct EncodeSettings {
  int quality = 80;
  Effort effort = Effort::kBalanced;
  std::optional<Subsampling> subsampling = {};
  std::optional<Huffman> huffman = {};
  std::optional<bool> progressive = {};  // true needs optimised Huffman tables
  std::optional<SourceQuantization> source = {};
};

inline bool may_be_progressive(const EncodeSettings& settings) {
  return settings.progressive.value_or(settings.effort == Effort::kMax &&
                                       settings.huffman != Huffman::kStandard);
}

// The most chroma that these settings can lead to. A source's lost chroma is never made up again.
inline Subsampling finest_subsampling(const EncodeSettings& settings) {
  if (settings.subsampling) return *settings.subsampling;
  if (settings.effort == Effort::kFast) return Subsampling::k420;
  if (!settings.source || settings.source->chroma_step_x == 1) return Subsampling::k444;
  return settings.source->chroma_step_y == 1 ? Subsampling::k422 : Subsampling::k420;
}

// A JFIF stream with no metadata, and the choices that made it.
struct Encoded {
  Bytes stream;
  int quality = 0;
  Subsampling subsampling = Subsampling::k444;  // k444 for grey
  Huffman huffman = Huffman::kOptimized;
  bool progressive = false;
};

}  // namespace tessera::jpeg
