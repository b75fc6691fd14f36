#pragma once

#include <functional>
#include <optional>

namespace tessera::search {

// The search moves along the logarithm of the quantiser's fineness, on which log bytes and
// decibels are close to straight lines. Positions run from 0, quality 1, to 1, quality 100.
double quality_at(double position);

// How far a result at a position is past the goal, in units of the tolerance. It rises with the
// position, roughly.
using Excess = std::function<double(double position)>;

struct SearchStart {
  double position = 0.6;
  double slope = 100;       // of the excess
  double narrowest = 2e-4;  // a goal missed on both sides within this is taken for a jump
};

// Tries positions until one's excess is from 0 to 1 (or -1 to 0 if `from_below`), the goal proves
// to be past an end, or the excess proves to jump over the goal. Returns where it stopped.
SearchStart search_position(const Excess& excess, SearchStart start, bool from_below);

}  // namespace tessera::search
