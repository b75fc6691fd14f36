#pragma once

#include "codec/base/error.h"

namespace tessera::api {

// The library names a setting as C++ does, between backticks: `max_bytes = 900`. These put it as a
// query does, max_bytes=900, and leave all other text as it is.
std::string in_option_terms(std::string_view message);
Error in_option_terms(const Error& error);
Warnings in_option_terms(Warnings warnings);

}  // namespace tessera::api
