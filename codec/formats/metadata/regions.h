#pragma once

#include "codec/formats/metadata/changes.h"
#include "codec/formats/metadata/xml.h"
#include "codec/formats/picture/metadata.h"

// The parts of a picture that XMP marks, most often faces.
namespace tessera::formats {

// In the pixels as they are stored, from the Metadata Working Group's regions and Microsoft's. A
// face that both mark comes twice.
std::vector<Region> tagged_faces(const Metadata& metadata);

namespace metadata {

// Those, ACDSee's and IPTC's. One that is cropped away goes. Returns whether anything changed.
bool move_regions(XmlElement& xmp, const Changes& changes);

}  // namespace metadata
}  // namespace tessera::formats
