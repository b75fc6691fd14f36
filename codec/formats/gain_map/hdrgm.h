#pragma once

#include <string>

#include "codec/formats/gain_map/iso.h"

// The description of a gain map in Adobe's hdrgm XMP, which Ultra HDR and Samsung's HEIC use.
namespace tessera::formats::gain_map {

// Absent if the packet has no such description, or an unsound one.
std::optional<Description> read_hdrgm(std::string_view packet);

// The gain map's own packet, for a stored picture that is the standard-range one.
std::string write_hdrgm(const GainFormula& formula);

}  // namespace tessera::formats::gain_map
