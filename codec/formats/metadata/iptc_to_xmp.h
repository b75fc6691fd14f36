#pragma once

#include "codec/base/bytes.h"
#include "codec/formats/metadata/xml.h"

namespace tessera::formats::metadata {

// States IPTC's datasets as the properties that the IPTC Core schema pairs them with. Where both
// have a value, the XMP's stays. Returns what has no place in XMP, in words.
std::vector<std::string> move_iptc_into_xmp(ByteSpan iptc, XmlElement& xmp);

}  // namespace tessera::formats::metadata
