#pragma once

#include <cstddef>
#include <span>
#include <type_traits>
#include <utility>

namespace tessera {

// Bytes past the end of every Buffer that a vector load or store may touch.
inline constexpr size_t kBufferSlack = 256;

// 64-byte aligned and followed by kBufferSlack. Large blocks come straight from the kernel, on
// huge pages where it allows: untouched parts cost nothing, and freeing lowers the RSS at once.
void* allocate_block(size_t bytes);
void free_block(void* block, size_t bytes) noexcept;

// An uninitialised array for pixels, coefficients and other bulk data.
template <typename T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(size_t size)
      : data_(static_cast<T*>(allocate_block(size * sizeof(T)))), size_(size) {}
  Buffer(Buffer&& other) noexcept
      : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() { free_block(data_, size_ * sizeof(T)); }

  T* data() { return data_; }
  const T* data() const { return data_; }
  size_t size() const { return size_; }
  T& operator[](size_t index) { return data_[index]; }
  const T& operator[](size_t index) const { return data_[index]; }
  std::span<T> span() { return {data_, size_}; }
  std::span<const T> span() const { return {data_, size_}; }

 private:
  T* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace tessera
