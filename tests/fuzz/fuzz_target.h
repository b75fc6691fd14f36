#pragma once

#include <string_view>
#include <vector>

#include "codec/base/bytes.h"

namespace tessera::fuzz {

// One parser under test. Each NAME_fuzz.cpp defines one as a constant, in a namespace of its own.
struct FuzzTarget {
  FuzzTarget(std::string_view target_name, std::vector<Bytes> (*make_seeds)(),
             void (*parse_input)(ByteSpan));

  // Whether the input was taken. An Error that blames the input is a refusal. An internal Error or
  // any other exception is a finding, and passes through.
  bool accepts(ByteSpan input) const;

  std::string_view name;
  std::vector<Bytes> (*seeds)();  // small, and at least one of them valid
  void (*parse)(ByteSpan);
};

const std::vector<const FuzzTarget*>& all_targets();

// Makes it a finding if something that must hold for every input doesn't.
void require(bool holds, const char* what);

}  // namespace tessera::fuzz
