#include "service/server/session.h"

#include "service/server/exchange.h"

namespace tessera::service {
namespace {

constexpr Duration kLingerStall = std::chrono::seconds(5);
// In a shutdown, how long a connection may be silent when we expect to hear from it.
constexpr Duration kLastCall = std::chrono::milliseconds(500);

// Some clients end a body with a line break of their own (RFC 9112, 2.2).
bool request_has_begun(Connection& connection) {
  const std::string_view text = as_text(connection.buffered());
  connection.consume(std::min(text.find_first_not_of("\r\n"), text.size()));
  return !connection.buffered().empty();
}

Task<bool> wait_for_request(const ServerState& server, Connection& connection, Duration longest) {
  const Clock::time_point start = Clock::now();
  while (!request_has_begun(connection)) {
    const Clock::time_point until = start + (server.phase >= Phase::kClosing ? kLastCall : longest);
    if (Clock::now() >= until) co_return false;
    co_await connection.fill(until);
  }
  co_return true;
}

}  // namespace

Task<> run_session(ServerState& server, Connection& connection, bool over_limit) {
  Exchange::Next next = Exchange::Next::kKeepAlive;
  Duration patience = server.config.header_timeout;
  try {
    while (next == Exchange::Next::kKeepAlive) {
      const bool begun = co_await wait_for_request(server, connection, patience);
      if (!begun) co_return;
      Exchange exchange(server, connection, over_limit);
      next = co_await exchange.run();
      patience = server.config.idle_timeout;
    }
    if (next == Exchange::Next::kLinger) {
      co_await connection.linger(server.phase == Phase::kServing ? kLingerStall : kLastCall);
    }
  } catch (const ClientGone&) {
    // Between requests, that is how a connection ends.
  }
}

}  // namespace tessera::service
