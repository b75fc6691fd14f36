#include "service/server/upload.h"

#include <cstring>

#include "api/byte_count.h"

namespace tessera::service {
namespace {

// More than a slow client's system sends in its first burst.
constexpr size_t kOpening = 128 * kKiB;
// A brisk upload's step is a huge page, which one byte makes resident.
constexpr size_t kLargestStep = 2 * kMiB;
constexpr size_t kSmallestStep = 16 * kKiB;
constexpr size_t kStepDivisor = 8;
// What is taken to remain of a chunked upload: a phone's photo.
constexpr size_t kUnknownLength = 4 * kMiB;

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
  capacity_ = length.value_or(capacity_);
  turn_.join_queue(parser_.head().target, remaining());
  if (parser_.body_complete()) co_return;
  const size_t opening = std::min(capacity_, kOpening);
  co_await turn_.wait_to_open(opening, remaining());
  block_ = UploadBlock(opening);
  pace_.restart();
  speed_.restart();
  co_await ask_client_to_continue();

  while (!parser_.body_complete()) {
    check_progress();
    if (parser_.payload_ahead() == 0) {
      co_await read_framing();
    } else {
      co_await read_payload();
    }
  }
  turn_.ticket().note_progress({});
  turn_.ticket().set_slow(false);
  turn_.ticket().shrink_upload(room_for_next_step());
}

Refusal Upload::too_large() const {
  const bool memory_bound = server_.admission.budget() < server_.config.max_upload;
  const size_t limit =
      memory_bound ? server_.admission.budget() / kMiB * kMiB : server_.config.max_upload;
  return {413, "upload_too_large",
          "The upload is over this server's limit of " + api::describe_bytes(limit) +
              ". Send a smaller file, or raise " +
              (memory_bound ? "--memory-limit." : "--max-upload.")};
}

Task<> Upload::ask_client_to_continue() {
  const RequestHead& head = parser_.head();
  if (head.expect.empty() || !head.is_http_1_1) co_return;
  const bool sent =
      co_await connection_.send("HTTP/1.1 100 Continue\r\n\r\n", ByteSpan(), pace_, nullptr);
  if (!sent) throw ClientGone();
}

size_t Upload::remaining() const {
  return parser_.head().content_length ? capacity_ - size_ : kUnknownLength;
}

size_t Upload::room_for_next_step() const {
  if (!slow_) return std::min(capacity_, (size_ / kLargestStep + 1) * kLargestStep);
  const size_t step = std::clamp(size_ / kStepDivisor, kSmallestStep, kLargestStep);
  return std::min(capacity_, size_ + step);
}

Task<> Upload::make_room() {
  const bool opening = block_.size() < capacity_;
  const bool announced = parser_.head().content_length.has_value();
  const size_t room = !slow_ && announced ? capacity_ : room_for_next_step();
  bool waited = false;
  if (opening && !slow_) {
    co_await turn_.wait_for_upload_room(room);
    waited = true;
  } else {
    waited = co_await turn_.wait_for_step(room, remaining());
  }
  if (room > block_.size()) {
    UploadBlock whole(capacity_);
    if (slow_) whole.discard_from(0);
    std::memcpy(whole.data(), block_.data(), size_);
    block_ = std::move(whole);
  }
  if (waited) {
    pace_.restart();
    speed_.restart();
  }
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
  if (size_ == turn_.ticket().upload_bytes()) co_await make_room();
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
  speed_.note(received);
}

Clock::time_point Upload::next_check() const {
  return std::min(pace_.deadline(), speed_.next_reading());
}

void Upload::check_progress() {
  if (server_.phase == Phase::kAborting) throw draining_refusal();
  if (pace_.expired()) {
    throw Refusal(408, "body_timeout",
                  "The upload stalled, or fell below --min-rate, after " + std::to_string(size_) +
                      " bytes. Check its Content-Length, and send it again.");
  }
  turn_.throw_if_shed();
  if (!speed_.reading_due()) return;
  turn_.ticket().note_progress({remaining(), speed_.lags(remaining())});
  if (std::exchange(slow_, true)) return;
  block_.discard_from(size_);
  turn_.ticket().set_slow(true);
  turn_.ticket().shrink_upload(room_for_next_step());
}

}  // namespace tessera::service
