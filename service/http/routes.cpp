#include "service/http/routes.h"

#include <vector>

#include "service/http/refusal.h"

namespace tessera::service {
namespace {

constexpr const char* kPagePolicy =
    "default-src 'self'; img-src 'self' blob: data:; connect-src 'self' blob: data:; "
    "style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

std::vector<Route> list_routes() {
  using Kind = Route::Kind;
  std::vector<Route> routes = {{"/healthz", Kind::kLiveness},
                               {"/readyz", Kind::kReadiness},
                               {"/metrics", Kind::kMetrics},
                               {"/openapi.yaml", Kind::kSpec}};
  for (const api::Operation& operation : api::operations()) {
    routes.push_back({"/v1/" + std::string(operation.name), Kind::kOperation, &operation});
  }
  for (const WebFile& file : web_files()) {
    const std::string path = file.name == "index.html" ? "/" : "/web/" + std::string(file.name);
    routes.push_back({path, Kind::kWebFile, nullptr, &file});
  }
  return routes;
}

std::string_view media_type_of(std::string_view file_name) {
  if (file_name.ends_with(".html")) return "text/html; charset=utf-8";
  if (file_name.ends_with(".css")) return "text/css; charset=utf-8";
  if (file_name.ends_with(".js")) return "text/javascript; charset=utf-8";
  return "image/svg+xml";
}

}  // namespace

const Route& find_route(std::string_view path) {
  static const std::vector<Route> routes = list_routes();
  for (const Route& route : routes) {
    if (route.path == path) return route;
  }
  throw Refusal(404, "not_found",
                "There is nothing at this path. POST a photo to /v1/compress, or GET /openapi.yaml "
                "for every route.");
}

Response web_file_response(const WebFile& file) {
  Response response = text_response(media_type_of(file.name), file.content);
  response.headers.emplace_back("Content-Security-Policy", kPagePolicy);
  response.headers.emplace_back("Cache-Control", "no-cache");
  return response;
}

}  // namespace tessera::service
