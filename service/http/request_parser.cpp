#include "service/http/request_parser.h"

#include <boost/beast/http/basic_parser.hpp>

#include "service/http/refusal.h"
#include "service/http/target.h"
#include "service/http/text.h"

namespace tessera::service {

namespace http = boost::beast::http;
using boost::beast::error_code;
using boost::beast::string_view;

namespace {

// RFC 9112, 3.2. A proxy in front might not read a doubtful Host as we do.
void check_host(const std::vector<std::string>& hosts, bool is_http_1_1) {
  const char* fault = nullptr;
  if (hosts.empty() && is_http_1_1) fault = "An HTTP/1.1 request needs a Host header. Add one.";
  if (hosts.size() > 1) fault = "The request has more than one Host header. Send one.";
  if (hosts.size() == 1 && !is_host_and_port(hosts[0])) {
    fault =
        "The Host header must be a name or an address, and perhaps a port, as in localhost:8080.";
  }
  if (fault != nullptr) throw Refusal(400, "bad_request", fault);
}

}  // namespace

class RequestParser::Beast final : public http::basic_parser<true> {
 public:
  // The caller enforces both limits, and words the refusals.
  Beast() {
    header_limit(UINT32_MAX);
    body_limit(UINT64_MAX);
  }

  size_t feed(ByteSpan bytes) {
    error_code failure;
    const size_t used = put(boost::asio::const_buffer(bytes.data(), bytes.size()), failure);
    if (failure && failure != http::error::need_more) {
      throw Refusal(400, "bad_request",
                    "The request isn't valid HTTP/1.0 or 1.1: " + failure.message() + ".");
    }
    return used;
  }

  RequestHead head;
  std::vector<std::string> hosts;
  std::optional<std::string> transfer_encoding;
  uint64_t payload_ahead = 0;

 private:
  void on_request_impl(http::verb, string_view method, string_view target, int version,
                       error_code&) override {
    head.method = method;
    head.target = target;
    head.is_http_1_1 = version == 11;
  }

  void on_field_impl(http::field field, string_view name, string_view value, error_code&) override {
    if (is_header_done()) return;  // a trailer
    if (field == http::field::accept) head.accept.append(value).append(",");
    if (field == http::field::authorization) head.authorization = value;
    if (field == http::field::content_type) head.content_type = value;
    if (field == http::field::expect) head.expect = value;
    if (field == http::field::host) hosts.emplace_back(value);
    if (field == http::field::origin) head.origin = value;
    if (equals_ignoring_case(name, "X-Request-Id")) head.request_id = value;
    if (field == http::field::transfer_encoding) {
      transfer_encoding = (transfer_encoding ? *transfer_encoding + ", " : "") + std::string(value);
    }
  }

  void on_header_impl(error_code&) override {
    // An HTTP/1.0 proxy may have passed on chunks that it took for another request (RFC 9112, 6.1).
    head.keep_alive = keep_alive() && (head.is_http_1_1 || !transfer_encoding);
    if (!chunked()) head.content_length = payload_ahead = content_length().value_or(0);
  }

  void on_chunk_header_impl(uint64_t size, string_view, error_code&) override {
    payload_ahead = size;
  }

  size_t on_body_impl(string_view body, error_code&) override {
    payload_ahead -= body.size();
    return body.size();
  }

  size_t on_chunk_body_impl(uint64_t, string_view body, error_code& failure) override {
    return on_body_impl(body, failure);
  }

  void on_response_impl(int, string_view, int, error_code&) override {}
  void on_body_init_impl(const boost::optional<uint64_t>&, error_code&) override {}
  void on_finish_impl(error_code&) override {}
};

RequestParser::RequestParser() : beast_(std::make_unique<Beast>()) {}
RequestParser::~RequestParser() = default;

size_t RequestParser::parse_head(ByteSpan received) {
  // Starting afresh keeps the whole head in the caller's buffer, whose size is then its limit.
  if (beast_->got_some()) beast_ = std::make_unique<Beast>();
  const size_t used = beast_->feed(received);
  if (!beast_->is_header_done()) return 0;
  check_host(beast_->hosts, head().is_http_1_1);
  // Beast ignores a coding that it doesn't know, and would take the body for the next request.
  const std::optional<std::string>& coding = beast_->transfer_encoding;
  if (coding && !equals_ignoring_case(*coding, "chunked")) {
    throw Refusal(501, "unsupported_transfer_encoding",
                  "Send the body with a Content-Length, or with Transfer-Encoding: chunked alone.");
  }
  return used;
}

const RequestHead& RequestParser::head() const { return beast_->head; }
bool RequestParser::body_complete() const { return beast_->is_done(); }
uint64_t RequestParser::payload_ahead() const { return beast_->payload_ahead; }

void RequestParser::pass_payload(ByteSpan payload) {
  if (!payload.empty()) beast_->feed(payload);
}

size_t RequestParser::parse_framing(ByteSpan received) {
  return received.empty() ? 0 : beast_->feed(received);
}

}  // namespace tessera::service
