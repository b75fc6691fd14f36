#pragma once

#include <string_view>

#include "api/operation.h"
#include "codec/base/bytes.h"

namespace tessera::service {

struct Form {
  ByteSpan file;           // within the body
  api::Parameters fields;  // the other parts, with long values cut short
  std::vector<ByteSpan> named_files = {};
};

bool is_form(std::string_view content_type);

// Parses multipart/form-data (RFC 7578). The file is the one part with a filename or, failing that,
// the part named "file". With no boundary in either argument, the body is only mislabelled and is
// itself the file. Throws a Refusal.
Form parse_form(std::string_view content_type, ByteSpan body);

// The same for a form that must hold exactly these files, which it gives in this order.
Form parse_form(std::string_view content_type, ByteSpan body,
                std::span<const std::string_view> file_names);

}  // namespace tessera::service
