#pragma once

#include <string>

#include "codec/base/error.h"

namespace tessera::api {

// An error as a client sees it (RFC 9457).
struct Problem {
  int status = 500;
  std::string code;
  std::string detail;
};

Problem problem_from(const Error& error);

// The application/problem+json body. Valid JSON whatever bytes `detail` holds.
std::string to_json(const Problem& problem);

}  // namespace tessera::api
