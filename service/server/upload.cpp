#include "service/server/upload.h"

#include <cstring>

namespace tessera::service {
namespace {

// The untouched part of a block costs nothing, so a chunked or slow upload holds only the room
// that it has reached. The step is a huge page, which one byte makes resident.
constexpr size_t kRoomStep = 2 * kMiB;
constexpr Duration kBriskUpload = std::chrono::milliseconds(250);

}  // namespace

Upload::Upload(const ServerState& server, Connection& connection, RequestParser& parser, Turn& turn)
    : server_(server),
      connection_(connection),
      parser_(parser),
      turn_(turn),
      pace_(server.config.body_timeout, server.config.min_rate),
      capacity_(std::min(server.config.max_upload, server.admission.budget())) {}

Task<> Upload::receive() {
  const std::optional<uint64_t> length = parser_.head().content_length;
  if (length > capacity_) throw too_large();
  if (parser_.body_complete()) co_return;
  capacity_ = length.value_or(capacity_);
  const size_t room = length ? capacity_ : room_for_next_step();
  co_await turn_.wait_for_upload_room(room);
  block_ = UploadBlock(capacity_);
  pace_.restart();
  slow_from_ = Clock::now() + kBriskUpload;
  co_await ask_client_to_continue();

  while (!parser_.body_complete()) {
    check_progress();
    if (parser_.payload_ahead() == 0) {
      co_await read_framing();
    } else {
      co_await read_payload();
    }
  }
  turn_.ticket().set_slow(false);
  turn_.ticket().shrink_upload(room_for_next_step());
}

Refusal Upload::too_large() const {
  const bool memory_bound = server_.admission.budget() < server_.config.max_upload;
  const size_t limit = memory_bound ? server_.admission.budget() : server_.config.max_upload;
  return {413, "upload_too_large",
          "The upload is over this server's limit of " + std::to_string(limit / kMiB) +
              " MiB. Send a smaller file, or raise " +
              (memory_bound ? "--memory-limit." : "--max-upload.")};
}

Task<> Upload::ask_client_to_continue() {
  const RequestHead& head = parser_.head();
  if (head.expect.empty() || !head.is_http_1_1) co_return;
  const bool sent = co_await connection_.send("HTTP/1.1 100 Continue\r\n\r\n", ByteSpan(), pace_);
  if (!sent) throw ClientGone();
}

size_t Upload::room_for_next_step() const {
  return std::min(capacity_, (size_ / kRoomStep + 1) * kRoomStep);
}

Task<> Upload::read_framing() {
  const size_t used = parser_.parse_framing(connection_.buffered());
  connection_.consume(used);
  if (parser_.payload_ahead() > capacity_ - size_) throw too_large();
  if (used > 0) co_return;
  if (connection_.buffer_full()) {
    throw Refusal(400, "bad_request", "A chunk's header or the trailer is over --max-header.");
  }
  co_await connection_.fill(next_check());
}

Task<> Upload::read_payload() {
  if (size_ == turn_.ticket().upload_bytes()) {
    const Duration queued_before = turn_.queued();
    co_await turn_.wait_for_upload_room(room_for_next_step());
    if (turn_.queued() > queued_before) pace_.restart();
  }
  const size_t room = turn_.ticket().upload_bytes() - size_;
  const std::span place(block_.data() + size_, std::min(room, parser_.payload_ahead()));
  size_t received = std::min(place.size(), connection_.buffered().size());
  if (received > 0) {
    std::memcpy(place.data(), connection_.buffered().data(), received);
    connection_.consume(received);
  } else {
    received = co_await connection_.read(place, next_check());
  }
  parser_.pass_payload(place.first(received));
  size_ += received;
  pace_.note(received);
}

Clock::time_point Upload::next_check() const { return std::min(pace_.deadline(), slow_from_); }

void Upload::check_progress() {
  if (server_.phase == Phase::kAborting) throw draining_refusal();
  if (pace_.expired()) {
    throw Refusal(408, "body_timeout",
                  "The upload stalled, or fell below --min-rate, after " + std::to_string(size_) +
                      " bytes. Check its Content-Length, and send it again.");
  }
  if (Clock::now() >= slow_from_) {
    slow_from_ = Clock::time_point::max();
    turn_.ticket().set_slow(true);
    turn_.ticket().shrink_upload(room_for_next_step());
  }
}

}  // namespace tessera::service
