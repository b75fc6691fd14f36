#include "service/http/response.h"

#include <array>
#include <boost/beast/http/status.hpp>
#include <ctime>

namespace tessera::service {
namespace {

constexpr const char* kRetryAfterSeconds = "1";

std::string http_date() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%a, %d %b %Y %T GMT", gmtime_r(&now, &parts));
  return text.data();
}

}  // namespace

Response text_response(std::string_view content_type, std::string_view text) {
  return {200, {{"Content-Type", std::string(content_type)}}, Bytes(text.begin(), text.end())};
}

Response problem_response(const api::Problem& problem) {
  Response response = text_response("application/problem+json", api::to_json(problem));
  response.status = problem.status;
  if (problem.status == 401) response.headers.emplace_back("WWW-Authenticate", "Bearer");
  if (problem.status == 503) response.headers.emplace_back("Retry-After", kRetryAfterSeconds);
  return response;
}

Response reply_response(api::Reply reply) {
  Response response{200, {{"Content-Type", reply.content_type}}, std::move(reply.body)};
  if (!reply.report.empty()) response.headers.emplace_back("Tessera-Metrics", reply.report);
  if (reply.follows_accept) response.headers.emplace_back("Vary", "Accept");
  return response;
}

std::string serialize_head(const Response& response, std::string_view request_id, bool keep_alive) {
  namespace http = boost::beast::http;
  std::string head = std::string(kResponseOpening) + std::to_string(response.status) + " ";
  head.append(http::obsolete_reason(http::int_to_status(response.status))).append("\r\n");
  const auto add = [&](std::string_view name, std::string_view value) {
    head.append(name).append(": ").append(value).append("\r\n");
  };
  for (const auto& [name, value] : response.headers) add(name, value);
  if (response.status != kNoContent) add("Content-Length", std::to_string(response.body.size()));
  add("Connection", keep_alive ? "keep-alive" : "close");
  add("Date", http_date());
  add("X-Content-Type-Options", "nosniff");
  add("X-Request-Id", request_id);
  return head.append("\r\n");
}

}  // namespace tessera::service
