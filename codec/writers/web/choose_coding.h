#pragma once

#include "codec/search/target.h"
#include "codec/writers/web/coder.h"

namespace tessera::writers {

struct CodingPlan {
  Coder coder;
  Aim aim;  // with a target, its quality only says whether there is one to search for
  std::optional<search::Target> target;
  // Whether to try the lossless form too, should the picture have few colours.
  bool may_be_drawing = false;
};

CodingPlan plan_coding(const Coder& coder, const PicturePlan& picture, const Settings& settings);

// The most of any form that the plan can lead to.
CoderMemory coding_memory(const CodingPlan& plan, const PicturePlan& picture);

struct Choice {
  Coded coded;
  Aim aim;
  bool is_upload = false;

  bool is_exact() const { return is_upload || aim.is_exact(); }
};

// Throws target_unreachable if no form meets the target.
Choice choose_coding(const CodingPlan& plan, const Pixels& pixels, const formats::Labels& labels,
                     const Executor& executor);

// A file's samples and profile as they are stored. The local decoder is for files that we wrote.
formats::Picture read_back(ByteSpan file, const Executor& executor,
                           const formats::Decoder& decoder = formats::local_decoder());

}  // namespace tessera::writers
