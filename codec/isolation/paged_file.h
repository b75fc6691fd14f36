#pragma once

#include "codec/isolation/channel.h"

// Headers are read before a request has been granted any memory, and are a small part of a file.
// So a child that reads only headers gets no copy: it fetches each piece when it first touches it,
// and keeps just the last few. So does one that decodes a large file from end to end. The parent
// writes a piece to a frame of the window, and the child maps that frame where the piece belongs.
namespace tessera::isolation {

// In the child, once. Only one thread may read the result, and it lasts until the child ends.
ByteSpan page_file_from(Channel& channel, size_t file_bytes);

// In the parent.
class PieceServer {
 public:
  // The child may fetch as much as `passes` times the file.
  PieceServer(const Channel& channel, ByteSpan file, size_t passes);

  // For each Signal::kWantsPieces.
  void serve(Errand errand);

 private:
  const Channel& channel_;
  ByteSpan file_;
  size_t most_served_;
  size_t served_ = 0;
};

}  // namespace tessera::isolation
