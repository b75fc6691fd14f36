#pragma once

#include <string_view>

#include "api/problem.h"
#include "codec/base/bytes.h"

namespace tessera::service {

// A good photo that is sent wrongly arrives as something unreadable. Where the body shows how that
// happened, this puts the cause and the cure at the front of the problem's detail.
void explain_sending_mistake(api::Problem& problem, std::string_view content_type, ByteSpan body);

}  // namespace tessera::service
