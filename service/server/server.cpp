#include "service/server/server.h"

#include "service/server/session.h"

#include <boost/asio/co_spawn.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/signal_set.hpp>
#include <csignal>
#include <unordered_set>

namespace tessera::service {
namespace {

using asio::ip::tcp;

// Accepted beyond --max-connections, to answer probes and to refuse the rest politely.
constexpr size_t kSpareConnections = 256;
constexpr Duration kAcceptPause = std::chrono::milliseconds(20);
constexpr Duration kQuietSpell = std::chrono::seconds(2);

// Accepts connections, and takes them through the phases of a shutdown.
class Server {
 public:
  explicit Server(const Config& config) : state_(config) {}

  std::string listen();
  bool run();

 private:
  void accept_when_ready();
  bool accept_waiting();
  void start_session(tcp::socket socket);
  void end_session(Connection& connection, const std::exception_ptr& failure);

  void trim_heap_when_quiet(size_t posts_when_trimmed);

  void watch_signals();
  void advance_after(Duration delay);
  void advance();
  void stop_if_drained();

  asio::io_context io_{1};  // outlives the pools, whose threads post to it
  ServerState state_;
  tcp::acceptor acceptor_{io_};
  asio::steady_timer accept_pause_{io_};
  asio::steady_timer quiet_timer_{io_};
  asio::steady_timer phase_timer_{io_};
  asio::signal_set signals_{io_, SIGTERM, SIGINT};
  std::unordered_set<Connection*> connections_;
};

std::string Server::listen() {
  const Config& config = state_.config;
  const std::string port = std::to_string(config.port);
  try {
    const tcp::endpoint place = *tcp::resolver(io_).resolve(config.host, port).begin();
    acceptor_ = tcp::acceptor(io_, place);
    acceptor_.non_blocking(true);
  } catch (const boost::system::system_error& failure) {
    throw Error(ErrorKind::kInternal, "cannot_listen",
                "Can't listen on " + config.host + " port " + port + ": " +
                    failure.code().message() + ". Choose another with --host or --port.");
  }
  const tcp::endpoint bound = acceptor_.local_endpoint();
  const std::string address = bound.address().to_string();
  return "http://" + (bound.address().is_v6() ? "[" + address + "]" : address) + ":" +
         std::to_string(bound.port());
}

bool Server::run() {
  state_.log.info("started", std::to_string(state_.config.threads) + " workers, " +
                                 std::to_string(state_.config.memory_limit / kMiB) +
                                 " MiB, decoders " +
                                 (state_.isolation ? "confined" : "not confined"));
  watch_signals();
  trim_heap_when_quiet(0);
  accept_when_ready();
  io_.run();
  state_.log.info("stopped", "");
  return state_.phase != Phase::kAborting;
}

void Server::accept_when_ready() {
  acceptor_.async_wait(tcp::acceptor::wait_read, [this](const boost::system::error_code&) {
    if (!acceptor_.is_open()) return;
    if (accept_waiting()) return accept_when_ready();
    accept_pause_.expires_after(kAcceptPause);
    accept_pause_.async_wait([this](const boost::system::error_code&) { accept_when_ready(); });
  });
}

// False if some must stay in the kernel's backlog, for want of a slot or a descriptor.
bool Server::accept_waiting() {
  while (connections_.size() < state_.config.max_connections + kSpareConnections) {
    boost::system::error_code failure;
    tcp::socket socket = acceptor_.accept(failure);
    if (failure) return failure == asio::error::would_block;
    start_session(std::move(socket));
  }
  return false;
}

void Server::start_session(tcp::socket socket) {
  const auto connection = std::make_shared<Connection>(std::move(socket), state_.config.max_header);
  connections_.insert(connection.get());
  state_.connections = connections_.size();
  const bool over_limit = connections_.size() > state_.config.max_connections;
  asio::co_spawn(
      io_, run_session(state_, *connection, over_limit),
      [this, connection](const std::exception_ptr& failure) { end_session(*connection, failure); });
}

void Server::end_session(Connection& connection, const std::exception_ptr& failure) {
  try {
    if (failure) std::rethrow_exception(failure);
  } catch (const std::exception& unexpected) {
    state_.log.error("connection_failed", unexpected.what());
  }
  connection.close();
  connections_.erase(&connection);
  state_.connections = connections_.size();
  stop_if_drained();
}

void Server::trim_heap_when_quiet(size_t posts_when_trimmed) {
  quiet_timer_.expires_after(kQuietSpell);
  quiet_timer_.async_wait([=, this, posts = state_.posts](const boost::system::error_code&) {
    const bool quiet = posts == state_.posts && state_.admission.held() == 0;
    if (quiet && posts != posts_when_trimmed) state_.inspectors.post(trim_heap);
    trim_heap_when_quiet(quiet ? posts : posts_when_trimmed);
  });
}

// Each signal hurries the shutdown on by a phase. Nobody at a terminal waits for a balancer.
void Server::watch_signals() {
  signals_.async_wait([this](const boost::system::error_code& cancelled, int signal) {
    if (cancelled) return;
    if (signal == SIGINT && state_.phase == Phase::kServing) advance();
    advance();
    watch_signals();
  });
}

void Server::advance_after(Duration delay) {
  phase_timer_.expires_after(delay);
  phase_timer_.async_wait([this, from = state_.phase](const boost::system::error_code& cancelled) {
    if (!cancelled && state_.phase == from) advance();
  });
}

void Server::advance() {
  if (state_.phase == Phase::kServing) {
    state_.phase = Phase::kUnready;
    state_.log.info("draining", "");
    advance_after(state_.config.drain_delay);
  } else if (state_.phase == Phase::kUnready) {
    state_.phase = Phase::kClosing;
    accept_waiting();  // closing would reset them
    acceptor_.close();
    for (Connection* connection : connections_) connection->wake();
    advance_after(state_.config.drain_timeout);
    stop_if_drained();
  } else if (state_.phase == Phase::kClosing) {
    state_.phase = Phase::kAborting;
    state_.log.error("aborting", std::to_string(connections_.size()) + " connections are left");
    for (Connection* connection : connections_) connection->stop_waiting_for_client();
  }
}

void Server::stop_if_drained() {
  if (state_.phase >= Phase::kClosing && connections_.empty()) io_.stop();
}

}  // namespace

bool run_server(const Config& config, const std::function<void(const std::string&)>& on_listening) {
  Server server(config);
  on_listening(server.listen());
  return server.run();
}

}  // namespace tessera::service
