#pragma once

#include "codec/formats/metadata/changes.h"
#include "codec/formats/metadata/xml.h"

namespace tessera::formats::metadata {

// Google's Photo Sphere properties, which say in pixels what part of the sphere a picture covers.
// Returns whether anything changed.
bool move_panorama(XmlElement& xmp, const Changes& changes, Warnings& warnings);

}  // namespace tessera::formats::metadata
