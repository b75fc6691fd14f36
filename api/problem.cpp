#include "api/problem.h"

#include <array>
#include <utility>

#include "api/json.h"

namespace tessera::api {
namespace {

int status_of(ErrorKind kind) {
  switch (kind) {
    case ErrorKind::kInvalidArgument:
      return 400;
    case ErrorKind::kTooLarge:
      return 413;
    case ErrorKind::kUnsupported:
      return 415;
    case ErrorKind::kUnprocessable:
      return 422;
    case ErrorKind::kCancelled:
      return 503;
    case ErrorKind::kInternal:
      break;
  }
  return 500;
}

// With the type about:blank, the title is the status's own phrase (RFC 9457, 4.2.1).
const char* title_of(int status) {
  constexpr std::array<std::pair<int, const char*>, 13> kTitles = {{
      {400, "Bad Request"},
      {401, "Unauthorized"},
      {404, "Not Found"},
      {405, "Method Not Allowed"},
      {408, "Request Timeout"},
      {413, "Content Too Large"},
      {415, "Unsupported Media Type"},
      {417, "Expectation Failed"},
      {422, "Unprocessable Content"},
      {431, "Request Header Fields Too Large"},
      {501, "Not Implemented"},
      {503, "Service Unavailable"},
      {505, "HTTP Version Not Supported"},
  }};
  for (const auto& [known, title] : kTitles) {
    if (known == status) return title;
  }
  return "Internal Server Error";
}

}  // namespace

Problem problem_from(const Error& error) {
  return {status_of(error.kind()), error.code(), error.what()};
}

std::string to_json(const Problem& problem) {
  json::object body;
  body["type"] = "about:blank";
  body["title"] = title_of(problem.status);
  body["status"] = problem.status;
  body["code"] = problem.code;
  body["detail"] = problem.detail;
  return to_text(std::move(body)) + '\n';
}

}  // namespace tessera::api
