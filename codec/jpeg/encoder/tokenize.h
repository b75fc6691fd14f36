#pragma once

#include "codec/jpeg/encoder/tile.h"
#include "codec/jpeg/encoder/token.h"

namespace tessera::jpeg {

// Turns chunks into the tokens of a sequential scan (T.81 F.1.2), carrying DC predictions along.
class Tokenizer {
 public:
  explicit Tokenizer(const Frame& frame);

  // The room that tokenize needs. It scribbles past the tokens that it returns.
  size_t max_tokens() const { return size_t{kLanes} * 64 * state_.blocks + 16; }

  // Writes the tokens of the first `lanes` MCUs and returns their number.
  size_t tokenize(const LevelTile* tiles, int lanes, Token* out);

  struct State {
    int blocks = 0;
    std::array<int, kMaxBlocksPerMcu> component_of_block{};
    std::array<int, 3> previous_dc{};
  };

 private:
  State state_;
};

}  // namespace tessera::jpeg
