#pragma once

#include <spng.h>

#include <new>

#include "codec/base/c_handle.h"

namespace tessera::formats {

using SpngContext = CHandle<spng_ctx, spng_ctx_free>;

inline SpngContext make_spng_context(int flags) {
  SpngContext context(spng_ctx_new(flags));
  if (!context) throw std::bad_alloc();
  return context;
}

}  // namespace tessera::formats
