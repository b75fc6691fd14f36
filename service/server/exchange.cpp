#include "service/server/exchange.h"

#include "api/byte_count.h"
#include "service/http/identity.h"
#include "service/http/operation_request.h"
#include "service/http/sending_mistakes.h"
#include "service/http/target.h"
#include "service/server/download.h"

namespace tessera::service {
namespace {

api::Problem problem_of(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Refusal& refusal) {
    return refusal.problem();
  } catch (const Error& error) {
    return api::problem_from(error);
  } catch (const ClientGone& gone) {
    return {kClientGoneStatus, "client_gone", gone.what()};
  } catch (const std::bad_alloc&) {
    return {
        503, "out_of_memory",
        "The system refused memory that --memory-limit allows. Try again, and lower the limit."};
  } catch (const std::exception& other) {
    return {500, "internal_error", std::string("This is a fault in Tessera: ") + other.what()};
  }
}

}  // namespace

Exchange::Exchange(ServerState& server, Connection& connection, bool over_limit)
    : server_(server),
      connection_(connection),
      over_limit_(over_limit),
      turn_(server, connection),
      upload_(server, connection, parser_, turn_) {}

Task<Exchange::Next> Exchange::run() {
  Response response;
  try {
    response = co_await answer();
  } catch (const std::exception&) {
    response = answer_failure(std::current_exception());
  }
  if (!turn_.work_outstanding()) {
    job_ = {};
    upload_.release();
    turn_.keep_only_reply(record_.memory_bytes > 0 ? response.body.size() : 0);
  }

  record_.id = choose_request_id(parser_.head().request_id);
  Next next = Next::kClose;
  try {
    if (response.status != kClientGoneStatus) next = co_await respond(response);
  } catch (const std::exception&) {
    record_.outcome = problem_of(std::current_exception());
  }

  record_.client = connection_.client();
  record_.method = parser_.head().method;
  record_.target = parser_.head().target;
  record_.bytes_in = upload_.size();
  record_.queued = turn_.queued();
  record_.total = Clock::now() - start_;
  server_.metrics.count(record_);
  server_.log.request(record_);
  co_await turn_.settle();
  co_return next;
}

Task<Response> Exchange::answer() {
  co_await read_head();
  const Route& route = find_route(path_of(parser_.head().target));
  record_.route = route.path;
  if (server_.cors.grants_preflight(parser_.head())) {
    record_.outcome.status = kNoContent;
    co_return Cors::preflight_response(route.methods());
  }
  if (!route.allows(parser_.head().method)) {
    record_.outcome = {405, "method_not_allowed", route.path + " takes " + route.methods() + "."};
    Response response = problem_response(record_.outcome);
    response.headers.emplace_back("Allow", route.methods());
    co_return response;
  }
  check_access(route);
  if (route.operation == nullptr) co_return answer_get(route);
  co_return co_await answer_post(*route.operation);
}

Task<> Exchange::read_head() {
  const Clock::time_point until = start_ + server_.config.header_timeout;
  for (;;) {
    const size_t length = parser_.parse_head(connection_.buffered());
    connection_.consume(length);
    if (length > 0) break;
    if (connection_.buffer_full()) {
      throw Refusal(431, "headers_too_large",
                    "The request line and headers are over this server's limit of " +
                        api::describe_bytes(server_.config.max_header) +
                        ". Send fewer, or raise --max-header.");
    }
    if (Clock::now() >= until) {
      throw Refusal(408, "header_timeout",
                    "The headers didn't end within --header-timeout. Send the request again.");
    }
    co_await connection_.fill(until);
  }
  head_read_ = true;
}

void Exchange::check_access(const Route& route) const {
  const Config& config = server_.config;
  if (route.needs_key() && !config.api_key.empty() &&
      !bears_key(parser_.head().authorization, config.api_key)) {
    throw Refusal(401, "unauthorized",
                  "This server needs its API key. Send it as Authorization: Bearer KEY.");
  }
  if (route.operation == nullptr) return;
  if (server_.phase >= Phase::kClosing) throw draining_refusal();
  if (over_limit_) {
    throw Refusal(503, "too_many_connections",
                  "The server has --max-connections open. Try again after Retry-After.");
  }
}

Response Exchange::answer_get(const Route& route) {
  switch (route.kind) {
    case Route::Kind::kReadiness:
      if (server_.phase != Phase::kServing) throw draining_refusal();
      return text_response("application/json", "{\"status\":\"ready\"}\n");
    case Route::Kind::kMetrics:
      return text_response("text/plain; version=0.0.4; charset=utf-8",
                           server_.metrics.scrape(server_.connections));
    case Route::Kind::kSpec:
      return text_response("application/yaml", api::openapi_yaml());
    case Route::Kind::kWebFile:
      return web_file_response(*route.file);
    default:
      return text_response("application/json", "{\"status\":\"ok\"}\n");
  }
}

Task<Response> Exchange::answer_post(const api::Operation& operation) {
  check_before_upload(operation, parser_.head());
  ++server_.posts;
  co_await upload_.receive();
  turn_.note_upload_complete();

  co_await turn_.run_on(server_.inspectors,
                        std::bind_front(&Exchange::prepare_job, this, operation));
  record_.pixels = job_.pixels;
  record_.memory_bytes = job_.memory_bytes;

  co_await turn_.wait_for_worker(job_);
  const double queue_ms = std::chrono::duration<double, std::milli>(turn_.queued()).count();
  co_await turn_.run_on(turn_.pool(), std::bind_front(&Exchange::run_job, this, queue_ms));
  for (const Warning& warning : reply_.warnings) record_.warnings.push_back(warning.code);
  co_return reply_response(std::move(reply_));
}

void Exchange::prepare_job(const api::Operation& operation) {
  api::Request request = operation_request(operation, parser_.head(), upload_.bytes());
  request.limits = server_.config.image_limits;
  request.threads = server_.config.threads;
  job_ = operation.prepare(request);
}

void Exchange::run_job(double queue_ms) {
  const HeapTrimmer trimmer(job_.memory_bytes, server_.config.memory_limit);
  reply_ = job_.run(turn_.executor(), queue_ms);
}

Response Exchange::answer_failure(const std::exception_ptr& failure) {
  record_.outcome = problem_of(failure);
  explain_sending_mistake(record_.outcome, parser_.head().content_type, upload_.bytes());
  return problem_response(record_.outcome);
}

Task<Exchange::Next> Exchange::respond(Response& response) {
  const RequestHead& request = parser_.head();
  const bool keep_alive = head_read_ && request.keep_alive && parser_.body_complete() &&
                          server_.phase == Phase::kServing && !over_limit_ &&
                          !turn_.work_outstanding();
  server_.cors.add_headers(request, response);
  const std::string head = serialize_head(response, record_.id, keep_alive);
  if (request.method == "HEAD") response.body.clear();
  Download download(server_.config, connection_, turn_, response.body);
  co_await download.send(head);
  record_.bytes_out = response.body.size();
  co_return keep_alive ? Next::kKeepAlive : Next::kLinger;
}

}  // namespace tessera::service
