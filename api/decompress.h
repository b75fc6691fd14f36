#pragma once

#include "api/operation.h"
#include "codec/image/image.h"

namespace tessera::api {

enum class PixelFormat { kPng, kPnm };

inline constexpr auto kFormat = choice_option<PixelFormat>(
    "format", "png|pnm", "png", "The file to write: PNG, or binary PGM or PPM.");

// `icc` may be empty.
Reply decoded_reply(ImageView image, ByteSpan icc, PixelFormat format, const Executor& executor);

// What that needs beside the image.
size_t decoded_reply_memory(size_t image_bytes, PixelFormat format);

Operation decompress_operation();

}  // namespace tessera::api
