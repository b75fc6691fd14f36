#pragma once

#include <functional>

#include "codec/jpeg/encoder/token.h"
#include "codec/jpeg/encoder/trimmed_levels.h"

namespace tessera::jpeg {

// A band that starts at 0 is the DC of every component, interleaved, as all viewers expect.
struct ProgressiveScan {
  int component = 0;
  ScanBand band;
};

using TokenConsumer = std::function<void(std::span<const Token> tokens)>;

// Makes a scan's tokens (T.81 G.1.2), in batches, from every `row_step`th row of MCUs.
void tokenize_scan(const TrimmedLevels& coefficients, const ProgressiveScan& scan, int row_step,
                   const TokenConsumer& consume, const Executor& executor);

}  // namespace tessera::jpeg
