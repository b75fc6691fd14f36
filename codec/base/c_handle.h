#pragma once

#include <memory>

namespace tessera {

template <auto kRelease>
struct CRelease {
  void operator()(auto* object) const { kRelease(object); }
};

// Owns an object of a C library, which `kRelease` frees.
template <typename T, auto kRelease>
using CHandle = std::unique_ptr<T, CRelease<kRelease>>;

}  // namespace tessera
