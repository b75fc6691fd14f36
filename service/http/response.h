#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "api/operation.h"
#include "api/problem.h"
#include "codec/base/bytes.h"

namespace tessera::service {

// How every response starts, whatever its status.
inline constexpr std::string_view kResponseOpening = "HTTP/1.1 ";

inline constexpr int kNoContent = 204;

struct Response {
  int status = 200;
  std::vector<std::pair<std::string_view, std::string>> headers;
  Bytes body;
};

Response text_response(std::string_view content_type, std::string_view text);
Response problem_response(const api::Problem& problem);
Response reply_response(api::Reply reply);

// The status line and the headers, through the blank line.
std::string serialize_head(const Response& response, std::string_view request_id, bool keep_alive);

}  // namespace tessera::service
