#pragma once

#include <string>
#include <string_view>

#include "api/operation.h"
#include "service/http/response.h"
#include "service/http/web_files.h"

namespace tessera::service {

struct Route {
  enum class Kind { kLiveness, kReadiness, kMetrics, kSpec, kWebFile, kOperation };

  std::string path;
  Kind kind;
  const api::Operation* operation = nullptr;
  const WebFile* file = nullptr;

  // For the Allow header.
  const char* methods() const { return operation != nullptr ? "POST" : "GET, HEAD"; }
  bool allows(std::string_view method) const {
    return operation != nullptr ? method == "POST" : method == "GET" || method == "HEAD";
  }
  bool is_probe() const { return kind == Kind::kLiveness || kind == Kind::kReadiness; }
  // The page is open because it is what asks for the key.
  bool needs_key() const { return !is_probe() && kind != Kind::kWebFile; }
};

// Throws a Refusal for a path that has none.
const Route& find_route(std::string_view path);

Response web_file_response(const WebFile& file);

}  // namespace tessera::service
