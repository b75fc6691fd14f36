#pragma once

#include "service/server/turn.h"

namespace tessera::service {

// A reply on its way out. If the client reads slowly, it holds only the part that is still unsent.
class Download {
 public:
  // The part of `body` that has been sent may be discarded.
  Download(const Config& config, Connection& connection, Turn& turn, std::span<uint8_t> body);

  // Throws a Refusal if the client is too slow, or ClientGone.
  Task<> send(std::string_view head);

 private:
  Clock::time_point note_unsent(size_t unsent);

  Connection& connection_;
  Turn& turn_;
  const Pace pace_;
  const std::span<uint8_t> body_;
  Speedometer speed_;
  std::optional<size_t> sent_;
  size_t discarded_ = 0;
};

}  // namespace tessera::service
