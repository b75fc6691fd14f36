#pragma once

#include <string_view>

#include "api/operation.h"

namespace tessera::service {

// The path of a request target, in origin form or in the absolute form that proxies send.
std::string_view path_of(std::string_view target);

// Its query, decoded as a form is. A name alone has an empty value, and a stray % stays as it is.
api::Parameters query_of(std::string_view target);

// Whether a Host header has the form of RFC 3986's host and optional port. It may be empty.
bool is_host_and_port(std::string_view text);

}  // namespace tessera::service
