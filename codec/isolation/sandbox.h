#pragma once

#include "codec/base/bytes.h"

namespace tessera::isolation {

// The two sockets that a child may use. The nursery's own link has the same number as a child's.
inline constexpr int kLinkDescriptor = 3;
inline constexpr int kLanesDescriptor = 4;

// All that a child is held to. Everything here throws std::system_error.
class Sandbox {
 public:
  // In the nursery: gives up what no child needs, and does for all of them what the filter would
  // forbid them to do.
  Sandbox();

  // In a child, for good.
  void enter() const;

  // In a child, for good: how much more it may allocate, apart from its threads' stacks.
  void cap_memory(size_t bytes, size_t threads) const;

 private:
  Bytes filter_;  // compiled once
  size_t mapped_bytes_;
};

}  // namespace tessera::isolation
