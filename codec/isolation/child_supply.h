#pragma once

#include <memory>
#include <mutex>

#include "codec/isolation/note.h"

namespace tessera::isolation {

class NurseryLink;

// A child that has entered its sandbox and has seen nothing yet. It is killed when this goes.
class FreshChild {
 public:
  FreshChild(std::shared_ptr<NurseryLink> nursery, Note started);
  FreshChild(FreshChild&&) = default;
  ~FreshChild();

  // Kills it now if it still runs, and returns its wait status.
  int examine();

  Ends ends;

 private:
  std::shared_ptr<NurseryLink> nursery_;
  int pid_;
};

// Starts the nursery, and another if it dies. Threads may share it.
class ChildSupply {
 public:
  // One is usually waiting. Throws std::system_error if none can be had.
  FreshChild take();

 private:
  std::mutex mutex_;
  std::shared_ptr<NurseryLink> nursery_;
};

}  // namespace tessera::isolation
