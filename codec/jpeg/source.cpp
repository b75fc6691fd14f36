#include "codec/jpeg/source.h"

#include <cmath>

#include "codec/base/error.h"
#include "codec/jpeg/core/huffman.h"
#include "codec/jpeg/core/tables.h"
#include "codec/jpeg/decoder/parse.h"
#include "codec/jpeg/source_frame.h"
#include "codec/jpeg/turn.h"

namespace tessera::jpeg {
namespace {

// Luma samples to a chroma sample, if luma is at full size and Cb and Cr are alike.
std::optional<Size> chroma_step(const Frame& frame) {
  if (frame.channels() == 1) return Size{1, 1};
  const Component& luma = frame.components[0];
  const Component& cb = frame.components[1];
  if (frame.samples(0) != frame.size || frame.samples(1) != frame.samples(2)) return {};
  return Size{luma.across / cb.across, luma.down / cb.down};
}

std::string subsampling_name(std::optional<Size> step) {
  constexpr std::array<std::pair<Size, const char*>, 6> kNames = {{{{1, 1}, "444"},
                                                                   {{2, 1}, "422"},
                                                                   {{2, 2}, "420"},
                                                                   {{1, 2}, "440"},
                                                                   {{4, 1}, "411"},
                                                                   {{4, 2}, "410"}}};
  for (const auto& [named_step, name] : kNames) {
    if (step == named_step) return name;
  }
  return "other";
}

int nearest_quality(const QuantTable& steps) {
  std::array<int, 100> distances{};
  for (int quality = 1; quality <= 100; ++quality) {
    const QuantTable scaled = scaled_table(kAnnexKLuma, quality);
    for (int i = 0; i < 64; ++i) distances[quality - 1] += std::abs(scaled[i] - steps[i]);
  }
  return static_cast<int>(std::ranges::min_element(distances) - distances.begin()) + 1;
}

}  // namespace

std::optional<Frame> source_frame(const jpeg_decompress_struct& info) {
  if (info.jpeg_color_space != JCS_GRAYSCALE && info.jpeg_color_space != JCS_YCbCr) return {};
  std::vector<Component> components;
  for (const jpeg_component_info& part : std::span(info.comp_info, info.num_components)) {
    // Once scans have been read, a component has its own copy of the table that it used.
    const JQUANT_TBL* table = part.quant_table;
    if (table == nullptr && part.quant_tbl_no < NUM_QUANT_TBLS) {
      table = info.quant_tbl_ptrs[part.quant_tbl_no];
    }
    if (table == nullptr || info.max_h_samp_factor % part.h_samp_factor != 0 ||
        info.max_v_samp_factor % part.v_samp_factor != 0) {
      return {};
    }
    components.push_back({part.h_samp_factor, part.v_samp_factor});
    std::ranges::copy(table->quantval, components.back().steps.begin());
  }
  Frame frame({static_cast<int>(info.image_width), static_cast<int>(info.image_height)},
              std::move(components));
  if (frame.blocks_per_mcu() > kMaxBlocksPerMcu) return {};
  return frame;
}

std::optional<SourceInfo> describe_source(ByteSpan file, Orientation orientation) {
  const Executor executor;
  std::optional<LibjpegSession> session;
  try {
    session.emplace(file, LibjpegSession::Tolerance::kDamage, kOwnStreamLimits, executor);
  } catch (const Error&) {
    return {};  // reading the photo names the fault
  }
  const std::optional<Frame> stored = source_frame(session->info());
  if (!stored) return {};

  SourceInfo source;
  source.subsampling = subsampling_name(chroma_step(*stored));
  source.quality = nearest_quality(stored->components[0].steps);
  source.progressive = session->info().progressive_mode != 0;
  source.arithmetic = session->info().arith_code != 0;
  const JHUFF_TBL* luma_codes = session->info().ac_huff_tbl_ptrs[0];
  const auto& standard = standard_ac_table(false).codes_of_length;
  if (luma_codes != nullptr && std::equal(standard.begin(), standard.end(), luma_codes->bits + 1))
    source.huffman = Huffman::kStandard;
  const Turn turn(orientation);
  const Frame turned = turn.applied_to(*stored);
  if (const auto step = chroma_step(turned); step && turn.keeps_grid_of(*stored)) {
    source.quantization = {{}, step->width, step->height};
    for (int c = 0; c < turned.channels(); ++c) {
      source.quantization->tables[c] = turned.components[c].steps;
    }
  }
  return source;
}

}  // namespace tessera::jpeg
