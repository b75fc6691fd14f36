#pragma once

// Boost 1.81's awaitable.hpp uses std::exchange without including this.
#include <utility>

#include <boost/asio/awaitable.hpp>
#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/steady_timer.hpp>
#include <functional>
#include <memory>

#include "codec/base/buffer.h"
#include "codec/base/bytes.h"
#include "service/server/pace.h"

namespace tessera::service {

namespace asio = boost::asio;

template <typename T = void>
using Task = asio::awaitable<T>;

// Nobody is left to answer.
class ClientGone : public std::exception {
 public:
  const char* what() const noexcept override { return "The client closed the connection."; }
};

// A client's socket, used by one coroutine. Every wait is a sleep on one timer that any event cuts
// short, so a caller loops on its own condition and never has operations to race or cancel.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  Connection(asio::ip::tcp::socket socket, size_t buffer_bytes);

  const std::string& client() const { return client_; }

  // What has been read and not yet consumed.
  ByteSpan buffered() const { return {buffer_.data() + begin_, end_ - begin_}; }
  void consume(size_t bytes) { begin_ += bytes; }
  bool buffer_full() const { return end_ - begin_ == buffer_.size(); }

  // Each waits for bytes, `until` or a wake(), reads once, and throws ClientGone at the end of the
  // stream. read() goes past the buffer.
  Task<> fill(Clock::time_point until);
  Task<size_t> read(std::span<uint8_t> into, Clock::time_point until);

  // `head` starts with kResponseOpening. False if the client reads too slowly; throws ClientGone.
  // Before each wait, `on_wait` is told how much of the body is left, and says when to call it
  // again.
  using OnWait = std::function<Clock::time_point(size_t unsent)>;
  Task<bool> send(std::string_view head, ByteSpan body, Pace pace, OnWait on_wait);
  // So that closing drops what the kernel still holds of a reply.
  void abandon_unsent();

  // For when nothing is being read or sent.
  void throw_if_client_gone();

  Task<> sleep_until(Clock::time_point until);
  void wake() { alarm_.cancel(); }
  // Any thread may call it, while the coroutine waits for `action` to have run on the I/O thread.
  void wake_after(std::function<void()> action);

  // Ends our side, and discards what still arrives. Closing on unread bytes would send a reset,
  // which takes the reply away from a client that is still uploading. Throws ClientGone when
  // the client has closed its side too.
  Task<> linger(Duration longest_stall);

  // From now on, a wait for the client throws ClientGone.
  void stop_waiting_for_client();
  void close();

 private:
  Task<> wait_for(asio::socket_base::wait_type readiness, Clock::time_point until);
  bool discard_input();

  asio::ip::tcp::socket socket_;
  asio::steady_timer alarm_;
  std::string client_;
  Buffer<uint8_t> buffer_;
  size_t begin_ = 0;
  size_t end_ = 0;
  size_t sent_ahead_ = 0;  // bytes of the next head
  bool watching_read_ = false;
  bool watching_write_ = false;
  bool patient_ = true;
};

}  // namespace tessera::service
