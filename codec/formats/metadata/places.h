#pragma once

#include <string_view>

#include "codec/formats/metadata/xml.h"

// How a position is recognised in metadata that wasn't made to hold one.
namespace tessera::formats::metadata {

// By name alone: drones, action cameras and editors each have a namespace of their own for these.
bool names_a_place(const XmlName& name);

// Geotagging tools write keywords such as geo:lat=48.85 and cell:mcc=208.
bool is_place_keyword(std::string_view text);

// Whether prose gives coordinates, as decimals or in degrees and minutes.
bool states_position(std::string_view text);

// Each returns whether it removed anything that says something.
bool remove_comments(XmlElement& xmp);
bool remove_prose_with_positions(XmlElement& xmp);

}  // namespace tessera::formats::metadata
