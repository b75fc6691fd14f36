#pragma once

#include <optional>
#include <span>

#include "codec/base/bytes.h"
#include "codec/jpeg/core/frame.h"
#include "codec/jpeg/encoder/token.h"

namespace tessera::jpeg {

// By the index that tokens use. Those that a scan doesn't need are absent.
using HuffmanTables = std::array<std::optional<HuffmanTable>, kTables>;

HuffmanTables optimal_tables(const Histograms& histograms);

void write_marker(int marker, Bytes& out);

// SOI, JFIF, the quantiser tables and the frame header.
void write_frame_header(const Frame& frame, bool progressive, Bytes& out);

void write_restart_interval(int mcus, Bytes& out);

// The Huffman tables, then the header of a scan of components `first` up to `end`.
void write_scan_header(const HuffmanTables& tables, int first, int end, const ScanBand& band,
                       Bytes& out);

}  // namespace tessera::jpeg
