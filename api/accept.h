#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "tessera/settings.h"

namespace tessera::api {

// For Settings::preferred_codecs, from an Accept header (RFC 9110, 12.5.1). First come JPEG and the
// types that it names, by their q-values. A wildcard is no promise that a client shows WebP or
// AVIF, so the rest follow only for a picture that those can't hold. A part that makes no sense is
// passed over.
std::vector<std::string> codecs_accepted_by(std::string_view header);

// With codec=auto, makes the settings follow the header and returns true.
bool follow_accept(std::string_view header, Settings& settings);

}  // namespace tessera::api
