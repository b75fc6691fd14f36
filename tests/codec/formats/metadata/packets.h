#pragma once

#include <string>

#include "codec/base/bytes.h"
#include "codec/base/error.h"
#include "codec/formats/parsing/integers.h"

// Pieces of metadata for tests to build with.
namespace tessera::formats::metadata {

// Undeclared prefixes mean what they usually do.
inline std::string packet_of(const std::string& attributes, const std::string& elements = "") {
  return "<x:xmpmeta><rdf:RDF><rdf:Description " + attributes + ">" + elements +
         "</rdf:Description></rdf:RDF></x:xmpmeta>";
}

inline void add_dataset(Bytes& iptc, uint8_t number, std::string_view value) {
  append_integer(iptc, 3, 0x1C0200 | number);
  append_integer(iptc, 2, value.size());
  append(iptc, as_bytes(value));
}

// Each as "code: detail", a line each.
inline std::string in_lines(const Warnings& warnings) {
  std::string text;
  for (const Warning& warning : warnings) {
    text.append(warning.code).append(": ").append(warning.detail).append("\n");
  }
  return text;
}

inline bool contains(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace tessera::formats::metadata
