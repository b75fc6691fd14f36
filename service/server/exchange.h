#pragma once

#include "service/http/routes.h"
#include "service/server/upload.h"

namespace tessera::service {

// One request and its reply: read, admit, run, respond, record.
class Exchange {
 public:
  enum class Next { kKeepAlive, kLinger, kClose };

  // The request's first bytes are in the connection's buffer. A connection beyond
  // --max-connections has only its probes answered.
  Exchange(ServerState& server, Connection& connection, bool over_limit);

  Task<Next> run();

 private:
  Task<Response> answer();
  Task<> read_head();
  void check_access(const Route& route) const;
  Response answer_get(const Route& route);
  Task<Response> answer_post(const api::Operation& operation);
  void prepare_job(const api::Operation& operation);
  void run_job(double queue_ms);
  Response answer_failure(const std::exception_ptr& failure);
  Task<Next> respond(Response& response);

  ServerState& server_;
  Connection& connection_;
  const bool over_limit_;
  const Clock::time_point start_ = Clock::now();
  RequestRecord record_;
  RequestParser parser_;
  bool head_read_ = false;
  Turn turn_;
  Upload upload_;
  // Members, because work on the pool may outlast the coroutine that started it.
  api::Job job_;
  api::Reply reply_;
};

}  // namespace tessera::service
