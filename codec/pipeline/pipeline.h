#pragma once

#include "codec/pipeline/plan.h"

namespace tessera {

// plan_renditions, with the decoder to use.
Task<std::vector<Result>> plan_pipeline(ByteSpan upload, std::span<const Settings> settings,
                                        size_t threads, const formats::Decoder& decoder);

// The steps up to the picture that a writer would be given, for those who only look at it.
formats::Picture make_picture(const PicturePlan& plan, const Executor& executor);

}  // namespace tessera
