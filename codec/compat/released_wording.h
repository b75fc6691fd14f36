#pragma once

#include <string>

#include "codec/base/error.h"

namespace tessera::compat {

// The released functions spelt a setting as `name=value`, with no marks round it.
std::string released_wording(const std::string& message);

inline Error released_wording(const Error& error) {
  return {error.kind(), error.code(), released_wording(std::string(error.what()))};
}

}  // namespace tessera::compat
