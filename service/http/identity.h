#pragma once

#include <string>
#include <string_view>

namespace tessera::service {

// Whether an Authorization header is "Bearer" and `key`, which isn't empty. The time taken depends
// on the header's length alone.
bool bears_key(std::string_view authorization, std::string_view key);

// The client's X-Request-Id if it is up to 128 printable ASCII characters, or else a random one.
std::string choose_request_id(std::string_view offered);

}  // namespace tessera::service
