#pragma once

#include <span>
#include <string>

#include "service/http/request_parser.h"
#include "service/http/response.h"

namespace tessera::service {

// What lets pages from other origins call the service (the Fetch standard's CORS protocol).
class Cors {
 public:
  // Each origin is written as a browser sends it, or is "*". They must outlive this.
  explicit Cors(std::span<const std::string> origins) : origins_(origins) {}

  // Whether this is a browser asking leave for a page that may have it. It sends no key to ask.
  bool grants_preflight(const RequestHead& head) const;
  static Response preflight_response(const char* methods);

  // For every response, since a page must be able to read an error too.
  void add_headers(const RequestHead& head, Response& response) const;

 private:
  bool lists(std::string_view origin) const;

  std::span<const std::string> origins_;
};

}  // namespace tessera::service
