#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "codec/base/bytes.h"

namespace tessera::service {

// The request line, and the headers that we act on.
struct RequestHead {
  std::string method;
  std::string target;
  bool is_http_1_1 = true;
  bool keep_alive = false;
  std::optional<uint64_t> content_length;  // absent for a chunked body
  std::string accept;
  std::string authorization;
  std::string content_type;
  std::string expect;
  std::string origin;
  std::string request_id;
};

// Beast's parser for one request, driven so that the body never has to pass through a buffer of
// its own: it says how many of the next bytes are payload, and the caller reads them into place.
// Each function that takes bytes throws a Refusal if they aren't HTTP.
class RequestParser {
 public:
  RequestParser();
  ~RequestParser();

  // Given all that has arrived, returns the length of the head, or 0 if it isn't complete.
  size_t parse_head(ByteSpan received);
  const RequestHead& head() const;

  bool body_complete() const;
  uint64_t payload_ahead() const;
  // Notes that `payload`, no more than payload_ahead(), has been read.
  void pass_payload(ByteSpan payload);
  // When no payload is ahead, parses a chunk's header or the trailer. Returns the bytes used.
  size_t parse_framing(ByteSpan received);

 private:
  class Beast;
  std::unique_ptr<Beast> beast_;
};

}  // namespace tessera::service
