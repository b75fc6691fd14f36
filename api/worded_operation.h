#pragma once

#include "api/operation.h"
#include "api/wording.h"

namespace tessera::api {

template <typename Call>
auto with_option_terms(const Call& call) {
  try {
    return call();
  } catch (const Error& error) {
    throw in_option_terms(error);
  }
}

// Puts the warnings in terms of options. A reply with no report gets a header that has only them.
void complete_warnings(Reply& reply, const Warnings& of_request);

// An operation whose errors and warnings speak of options, where the library's speak of settings.
template <auto kCheck, auto kPrepare>
Operation worded_operation(std::string_view name, OptionList (*options)()) {
  const auto check = [](const Parameters& parameters) {
    with_option_terms([&] { kCheck(parameters); });
  };
  const auto prepare = [](const Request& request) {
    Job job = with_option_terms([&] { return kPrepare(request); });
    job.run = [run = std::move(job.run), of_request = request.warnings](const Executor& executor,
                                                                        double queue_ms) {
      Reply reply = with_option_terms([&] { return run(executor, queue_ms); });
      complete_warnings(reply, of_request);
      return reply;
    };
    return job;
  };
  return {name, check, prepare, options};
}

}  // namespace tessera::api
