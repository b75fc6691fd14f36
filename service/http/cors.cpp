#include "service/http/cors.h"

#include <algorithm>

namespace tessera::service {
namespace {

constexpr const char* kAnyOrigin = "*";
// The star covers every header but Authorization.
constexpr const char* kAllowedHeaders = "Authorization, Content-Type, X-Request-Id, *";
constexpr const char* kExposedHeaders = "Tessera-Metrics, Retry-After, X-Request-Id";
constexpr const char* kPreflightSeconds = "7200";  // the longest that Chromium keeps one

void vary_by_origin(Response& response) {
  for (auto& [name, value] : response.headers) {
    if (name != "Vary") continue;
    value += ", Origin";
    return;
  }
  response.headers.emplace_back("Vary", "Origin");
}

}  // namespace

bool Cors::grants_preflight(const RequestHead& head) const {
  return head.method == "OPTIONS" && !head.origin.empty() &&
         (lists(kAnyOrigin) || lists(head.origin));
}

Response Cors::preflight_response(const char* methods) {
  return {kNoContent,
          {{"Access-Control-Allow-Methods", methods},
           {"Access-Control-Allow-Headers", kAllowedHeaders},
           {"Access-Control-Max-Age", kPreflightSeconds}},
          {}};
}

void Cors::add_headers(const RequestHead& head, Response& response) const {
  if (origins_.empty()) return;
  const bool any = lists(kAnyOrigin);
  if (!any) vary_by_origin(response);
  if (!any && !lists(head.origin)) return;
  response.headers.emplace_back("Access-Control-Allow-Origin", any ? kAnyOrigin : head.origin);
  response.headers.emplace_back("Access-Control-Expose-Headers", kExposedHeaders);
}

bool Cors::lists(std::string_view origin) const {
  return std::ranges::find(origins_, origin) != origins_.end();
}

}  // namespace tessera::service
