#pragma once

#include "codec/writers/web/choose_coding.h"

// Without this, a WebP or an AVIF that is sent again would wear each time.
namespace tessera::writers {

// From the headers alone.
bool may_keep_upload(const CodingPlan& plan, const PicturePlan& picture);

// The upload itself, if it is nearly as small as `encoded`, and holds just the picture and the
// labels that went into that.
std::optional<Choice> kept_upload(const CodingPlan& plan, const PicturePlan& planned,
                                  const formats::Picture& picture, const formats::Labels& labels,
                                  const Choice& encoded, const Executor& executor);

}  // namespace tessera::writers
