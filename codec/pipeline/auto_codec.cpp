#include "codec/pipeline/auto_codec.h"

#include <algorithm>

#include "codec/pipeline/writer_table.h"

namespace tessera {
namespace {

// If none holds the picture, the first says why: with an error, or with a warning of the loss.
Settings with_first_that_holds(Size size, bool alpha, Settings settings) {
  const std::vector<std::string> codecs = possible_codecs(settings);
  const auto found = std::ranges::find_if(codecs, [&](const std::string& codec) {
    const writers::Carries& carries = writer_named(codec).carries;
    return (carries.alpha || !alpha) && std::max(size.width, size.height) <= carries.largest_side;
  });
  settings.codec = found == codecs.end() ? codecs.front() : *found;
  settings.preferred_codecs.clear();
  return settings;
}

}  // namespace

std::vector<std::string> possible_codecs(const Settings& settings) {
  if (settings.codec != kAutoCodec) return {settings.codec};
  if (settings.preferred_codecs.empty()) return {"jpeg", "png"};
  return settings.preferred_codecs;
}

std::vector<CodecChoice> choose_codec(const ProbedUpload& upload, const Settings& settings) {
  if (settings.codec != kAutoCodec) return {{settings}};
  const Size size = plan_picture(upload, settings, {}, 1).size();
  const Settings opaque = with_first_that_holds(size, false, settings);
  const Settings transparent = with_first_that_holds(size, upload.info.alpha, settings);
  if (transparent.codec == opaque.codec) return {{opaque}};
  return {{opaque, Applies::kIfOpaque}, {transparent, Applies::kIfTransparent}};
}

}  // namespace tessera
