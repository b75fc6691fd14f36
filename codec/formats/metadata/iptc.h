#pragma once

#include "codec/base/bytes.h"
#include "codec/base/error.h"
#include "codec/formats/picture/metadata.h"

namespace tessera::formats::metadata {

// Takes the IPTC datasets from Photoshop's image resources, which is how a JPEG holds them.
// The copyright flag and URL go into the XMP, so that comes first.
void read_photoshop_resources(ByteSpan resources, Metadata& metadata);

Bytes photoshop_resources_holding(ByteSpan iptc);

// Drops the datasets that name a place, previews, and anything unreadable.
Bytes iptc_without_location(ByteSpan iptc);
Bytes iptc_without_location(ByteSpan iptc, Warnings& warnings);

}  // namespace tessera::formats::metadata
