#pragma once

#include <string>
#include <string_view>

#include "codec/base/error.h"

namespace tessera {

// Why a reader couldn't get all of a file's pixels.
struct Damage {
  bool cut_off = false;
  std::string cause;  // a phrase, such as a library's message
};

inline Damage ends_early() { return {true, "its data ends before the picture does"}; }

// `format` is the name that people know, such as "JPEG". Both name the cause and the way out.
Error damage_error(std::string_view format, const Damage& damage);

// For damage that leaves nothing to salvage.
Error unreadable_error(std::string_view format, const Damage& damage);

Warning salvage_warning(std::string_view format, const Damage& damage);

}  // namespace tessera
