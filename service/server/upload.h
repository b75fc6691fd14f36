#pragma once

#include "service/http/request_parser.h"
#include "service/server/turn.h"
#include "service/server/upload_block.h"

namespace tessera::service {

// A request's body, read from the socket into the one block that the job decodes. Its announced
// length is believed only if its opening arrives briskly, and only for a moment. Otherwise it holds
// what has arrived and a step more.
class Upload {
 public:
  Upload(const ServerState& server, Connection& connection, RequestParser& parser, Turn& turn);

  // Waits for room in the budget before it asks for the body or reads it. Throws a Refusal.
  Task<> receive();

  ByteSpan bytes() const { return {block_.data(), size_}; }
  size_t size() const { return size_; }
  void release() { block_ = {}; }

 private:
  Refusal too_large() const;
  Task<> ask_client_to_continue();
  size_t remaining() const;
  size_t room_for_next_step() const;
  Task<> make_room();
  Task<> read_framing();
  Task<> read_payload();
  Clock::time_point next_check() const;
  void check_progress();

  const ServerState& server_;
  Connection& connection_;
  RequestParser& parser_;
  Turn& turn_;
  Pace pace_;
  Speedometer speed_;
  bool slow_ = false;
  size_t capacity_;
  UploadBlock block_;
  size_t size_ = 0;
};

}  // namespace tessera::service
