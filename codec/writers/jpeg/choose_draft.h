#pragma once

#include "codec/writers/jpeg/jpeg_draft.h"

namespace tessera::writers {

// Makes the plan's candidates, as far as it must, and takes the best. Throws if none meets the
// settings.
JpegDraft choose_draft(const JpegPlan& plan, const formats::Picture& picture,
                       const Executor& executor);

}  // namespace tessera::writers
