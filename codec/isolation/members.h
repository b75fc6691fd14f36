#pragma once

#include <tuple>

#include "codec/isolation/messages.h"

// All that crosses between a child and its parent, a row for each struct.
//
// A row must name every member, so it stops compiling when its struct gains one. Add the name here.
// If a child sends the member and some value of it could harm a later step, refuse that value in
// reply_checks.cpp too.
namespace tessera::isolation {

#define TESSERA_MEMBERS(Type, ...)                                            \
  inline auto members(const Type& whole) {                                    \
    const auto& [__VA_ARGS__] = whole;                                        \
    return std::tie(__VA_ARGS__);                                             \
  }                                                                           \
  inline auto members(Type& whole) { /* NOLINT(bugprone-macro-parentheses) */ \
    auto& [__VA_ARGS__] = whole;                                              \
    return std::tie(__VA_ARGS__);                                             \
  }

// To a child.
TESSERA_MEMBERS(Call, job, file_bytes, memory_bytes, threads, settings, paged)
TESSERA_MEMBERS(formats::DecodeSettings, limits, conversion, salvage, resize, reconcile_profile,
                ideal_inks, probed, outlet)
TESSERA_MEMBERS(ImageLimits, max_pixels, max_side, max_scans)
TESSERA_MEMBERS(formats::Conversion, keeps_alpha, most_bits, keeps_hdr, background, keeps_gain_map)
TESSERA_MEMBERS(ResizePlan, size, source, within)

// From a child.
TESSERA_MEMBERS(formats::PhotoInfo, format, size, orientation, channels, decoder_bytes, bits, alpha,
                hdr_samples, frames, gain_map, band_rows, lanes, lane_bytes)
TESSERA_MEMBERS(formats::GainMapInfo, size, channels, decoder_bytes, makes_sdr)
TESSERA_MEMBERS(formats::Picture, info, pixels, hdr, metadata, part, warnings, salvaged)
TESSERA_MEMBERS(formats::Metadata, icc, exif, xmp, extended_xmp, iptc, gain_map, video, jfif,
                comments, gain_map_segments, video_preamble, uncarried, decoded_gain_map,
                container_orientation)
TESSERA_MEMBERS(formats::GainMap, samples, formula)
TESSERA_MEMBERS(formats::GainFormula, channels, sdr_headroom, hdr_headroom, primaries)
TESSERA_MEMBERS(formats::GainFormula::Channel, least, most, gamma, sdr_offset, hdr_offset)
TESSERA_MEMBERS(formats::Mix, rows)
TESSERA_MEMBERS(formats::Cicp, primaries, transfer, matrix, full_range)
TESSERA_MEMBERS(SampleFormat, colours, alpha, bits)
TESSERA_MEMBERS(Size, width, height)
TESSERA_MEMBERS(Region, left, top, width, height)
TESSERA_MEMBERS(Warning, code, detail)

#undef TESSERA_MEMBERS

}  // namespace tessera::isolation
