#pragma once

#include "codec/base/bytes.h"
#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

// Takes the IPTC datasets from Photoshop's image resources, which is how a JPEG holds them.
void read_photoshop_resources(ByteSpan resources, Metadata& metadata);

Bytes photoshop_resources_holding(ByteSpan iptc);

// Drops the datasets that name a place, previews, and anything unreadable.
Bytes iptc_without_location(ByteSpan iptc);

}  // namespace tessera::formats::metadata
