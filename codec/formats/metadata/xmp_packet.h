#pragma once

#include "codec/formats/metadata/xmp_edit.h"
#include "codec/formats/picture/metadata.h"

// What is done to XMP on its way into any kind of file.
namespace tessera::formats::metadata {

// Removes what the result mustn't reveal, and makes the rest true of its pixels. Returns whether
// that changed anything.
bool revise_xmp(XmlElement& xmp, const Changes& changes, Warnings& warnings);

// With an empty `digest`, says that there is no extension. Returns whether that changed anything.
bool name_extension(XmlElement& xmp, const std::string& digest);

// A packet that we can't parse may still suit a more lenient reader, if nothing in it is stale.
bool can_pass_unread(const Metadata& metadata, const Changes& changes);
Warning xmp_unreadable();

// Within a packet wrapper, unless the `original` text did without.
std::string write_packet(const XmlElement& xmp, std::string_view original);

}  // namespace tessera::formats::metadata
