#pragma once

#include <memory>

#include "codec/base/buffer.h"
#include "service/system/memory.h"

namespace tessera::service {

// Uninitialised room for an upload. A phone photo's comes from malloc, whose pages the last upload
// has already faulted in. Anything larger is a fresh mapping, and is cheaper on huge pages.
class UploadBlock {
 public:
  UploadBlock() = default;
  explicit UploadBlock(size_t bytes) : size_(bytes) {
    if (bytes < kLargestHeapBlock) {
      small_ = std::make_unique_for_overwrite<uint8_t[]>(bytes);
    } else {
      large_ = Buffer<uint8_t>(bytes);
    }
  }

  uint8_t* data() { return small_ ? small_.get() : large_.data(); }
  const uint8_t* data() const { return small_ ? small_.get() : large_.data(); }
  size_t size() const { return size_; }

  // For a slow upload, which must occupy no more than it has filled.
  void discard_from(size_t filled) { discard_pages({data() + filled, size_ - filled}); }

 private:
  size_t size_ = 0;
  std::unique_ptr<uint8_t[]> small_;
  Buffer<uint8_t> large_;
};

}  // namespace tessera::service
