#include "service/server/connection.h"

#include <poll.h>

#include <array>
#include <boost/asio/post.hpp>
#include <boost/asio/redirect_error.hpp>
#include <boost/asio/use_awaitable.hpp>
#include <cstring>

#include "service/http/response.h"

namespace tessera::service {
namespace {

using boost::system::error_code;

constexpr Duration kLongestLinger = std::chrono::seconds(60);
constexpr size_t kLargestDiscard = kMiB;  // before other connections get a turn

void throw_unless_transient(const error_code& failure) {
  if (failure && failure != asio::error::would_block) throw ClientGone();
}

}  // namespace

Connection::Connection(asio::ip::tcp::socket socket, size_t buffer_bytes)
    : socket_(std::move(socket)), alarm_(socket_.get_executor()), buffer_(buffer_bytes) {
  error_code ignored;  // the first read finds a socket that is already dead
  socket_.non_blocking(true, ignored);
  socket_.set_option(asio::ip::tcp::no_delay(true), ignored);
  client_ = socket_.remote_endpoint(ignored).address().to_string();
}

Task<> Connection::fill(Clock::time_point until) {
  std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
  end_ -= std::exchange(begin_, 0);
  const size_t received = co_await read(buffer_.span().subspan(end_), until);
  end_ += received;
}

// Waiting first, even for bytes that are there, gives other connections their turn.
Task<size_t> Connection::read(std::span<uint8_t> into, Clock::time_point until) {
  co_await wait_for(asio::socket_base::wait_read, until);
  error_code failure;
  const size_t received = socket_.read_some(asio::buffer(into.data(), into.size()), failure);
  throw_unless_transient(failure);
  co_return received;
}

Task<bool> Connection::send(std::string_view head, ByteSpan body, Pace pace, OnWait on_wait) {
  head.remove_prefix(std::exchange(sent_ahead_, 0));
  std::array<asio::const_buffer, 2> left;
  left[0] = asio::buffer(head);
  left[1] = asio::buffer(body.data(), body.size());
  for (;;) {
    error_code failure;
    const size_t sent = socket_.write_some(left, failure);
    throw_unless_transient(failure);
    left[1] += sent - std::min(sent, left[0].size());
    left[0] += sent;
    if (asio::buffer_size(left) == 0) co_return true;
    pace.note(sent);
    if (pace.expired()) co_return false;
    const Clock::time_point next_call = on_wait ? on_wait(left[1].size()) : pace.deadline();
    co_await wait_for(asio::socket_base::wait_write, std::min(pace.deadline(), next_call));
  }
}

void Connection::abandon_unsent() {
  error_code ignored;
  socket_.set_option(asio::socket_base::linger(true, 0), ignored);
}

// A client that has left and one that has only finished sending both show as the end of the
// stream. So the reply's first bytes go early: only one that has left answers them with a reset.
void Connection::throw_if_client_gone() {
  pollfd state{socket_.native_handle(), POLLRDHUP, 0};
  if (poll(&state, 1, 0) <= 0) return;
  if ((state.revents & (POLLERR | POLLHUP)) != 0) throw ClientGone();
  if (sent_ahead_ > 0) return;
  error_code failure;
  sent_ahead_ = socket_.write_some(asio::buffer(kResponseOpening), failure);
  throw_unless_transient(failure);
}

Task<> Connection::sleep_until(Clock::time_point until) {
  error_code woken;
  alarm_.expires_at(until);
  co_await alarm_.async_wait(asio::redirect_error(asio::use_awaitable, woken));
}

void Connection::wake_after(std::function<void()> action) {
  asio::post(alarm_.get_executor(), [this, action = std::move(action)] {
    action();
    wake();
  });
}

Task<> Connection::linger(Duration longest_stall) {
  error_code ignored;
  socket_.shutdown(asio::socket_base::shutdown_send, ignored);
  const Clock::time_point end = Clock::now() + kLongestLinger;
  Clock::time_point until = Clock::now() + longest_stall;
  while (Clock::now() < until) {
    co_await wait_for(asio::socket_base::wait_read, until);
    if (discard_input()) until = std::min(end, Clock::now() + longest_stall);
  }
}

bool Connection::discard_input() {
  error_code failure;
  size_t dropped = 0;
  while (!failure && dropped < kLargestDiscard) {
    dropped += socket_.read_some(asio::buffer(buffer_.data(), buffer_.size()), failure);
  }
  throw_unless_transient(failure);
  return dropped > 0;
}

void Connection::stop_waiting_for_client() {
  patient_ = false;
  wake();
}

void Connection::close() {
  error_code ignored;
  socket_.close(ignored);
}

Task<> Connection::wait_for(asio::socket_base::wait_type readiness, Clock::time_point until) {
  if (!patient_) throw ClientGone();
  bool& watching = readiness == asio::socket_base::wait_read ? watching_read_ : watching_write_;
  if (!std::exchange(watching, true)) {
    socket_.async_wait(readiness, [self = shared_from_this(), &watching](const error_code&) {
      watching = false;
      self->wake();
    });
  }
  return sleep_until(until);
}

}  // namespace tessera::service
