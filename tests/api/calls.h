#pragma once

#include <algorithm>
#include <string>

#include "api/operation.h"
#include "api/problem.h"

namespace tessera::testing {

inline api::Job prepare(std::string_view name, const api::Parameters& parameters, ByteSpan upload,
                        size_t threads = 1) {
  const auto operation = std::ranges::find(api::operations(), name, &api::Operation::name);
  operation->check_options(parameters);
  return operation->prepare({parameters, upload, {}, threads});
}

inline api::Reply call(std::string_view name, const api::Parameters& parameters, ByteSpan upload) {
  return prepare(name, parameters, upload).run(Executor(), 0);
}

// Such as "400 invalid_option: quality must be ...", or "200".
inline std::string outcome(std::string_view name, const api::Parameters& parameters,
                           ByteSpan upload) {
  try {
    call(name, parameters, upload);
    return "200";
  } catch (const Error& error) {
    const api::Problem problem = api::problem_from(error);
    return std::to_string(problem.status) + " " + problem.code + ": " + problem.detail;
  }
}

}  // namespace tessera::testing
