#pragma once

#include <gtest/gtest.h>

#include <string>

#include "codec/base/error.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/encoder/tile.h"
#include "tests/support/libjpeg_peer.h"
#include "tests/support/test_images.h"

namespace tessera::jpeg {

using namespace tessera::testing;

inline constexpr std::array kEfforts = {Effort::kFast, Effort::kBalanced, Effort::kMax};

inline Bytes encoded(ImageView image, const EncodeSettings& settings) {
  return encode(image, settings, Executor()).stream;
}

inline Image decoded(ByteSpan stream) { return decode(stream, {}, Executor()); }

inline double psnr_of(ByteSpan stream, ImageView original) {
  return plain_psnr(original, libjpeg_decode(stream).image);
}

template <typename T, typename Make>
Tile<T> tile_of(const Make& make) {
  Tile<T> tile{};
  for (auto& lanes : tile.values) std::ranges::generate(lanes, make);
  return tile;
}

// The Error that `call` throws.
template <typename Call>
Error error_of(const Call& call) {
  try {
    call();
  } catch (const Error& error) {
    return error;
  }
  return {ErrorKind::kInternal, "no_error", "Nothing was thrown."};
}

}  // namespace tessera::jpeg
