#pragma once

#include "codec/plan/picture_plan.h"

namespace tessera {

// Headers say only that a picture may be transparent, and a screenshot or a canvas's export often
// has an alpha channel that is opaque throughout. So a codec may have to wait for the pixels.
enum class Applies { kAlways, kIfTransparent, kIfOpaque };

struct CodecChoice {
  Settings settings;  // with the name of a writer as its codec
  Applies applies = Applies::kAlways;
};

// The codecs that the settings can lead to: one, unless theirs is kAutoCodec.
std::vector<std::string> possible_codecs(const Settings& settings);

// Exactly one of them applies to the decoded picture.
std::vector<CodecChoice> choose_codec(const ProbedUpload& upload, const Settings& settings);

}  // namespace tessera
