#include "api/worded_operation.h"

#include <algorithm>

#include "api/report.h"

namespace tessera::api {

void complete_warnings(Reply& reply, const Warnings& of_request) {
  Warnings& warnings = reply.warnings;
  warnings = in_option_terms(std::move(warnings));
  for (const Warning& warning : of_request) {
    if (std::ranges::count(warnings, warning.code, &Warning::code) == 0)
      warnings.push_back(warning);
  }
  if (reply.report.empty() && !warnings.empty()) reply.report = warnings_header(warnings);
}

}  // namespace tessera::api
