#pragma once

#include <exception>
#include <string>
#include <utility>

#include "api/problem.h"

namespace tessera::service {

// A failure of the request as HTTP, which no operation has a say in.
class Refusal : public std::exception {
 public:
  Refusal(int status, const char* code, std::string detail)
      : problem_{status, code, std::move(detail)} {}

  const api::Problem& problem() const { return problem_; }
  const char* what() const noexcept override { return problem_.detail.c_str(); }

 private:
  api::Problem problem_;
};

}  // namespace tessera::service
