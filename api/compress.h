#pragma once

#include "api/operation.h"

namespace tessera::api {

enum class JpegOnly { kJpeg };

inline constexpr auto kJpegCodec =
    choice_option<JpegOnly>("codec", "jpeg", "jpeg", "The kind of stream to write.");

Operation compress_operation();

}  // namespace tessera::api
