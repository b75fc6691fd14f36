#pragma once

#include "codec/study/container.h"

namespace tessera::testing {

struct StudyStream {
  study::Coded coded;
  Bytes stream;
};

// Knobs that aren't given take their defaults.
inline study::Settings with_defaults(const study::Codec& codec, study::Settings settings) {
  for (const study::Knob& knob : codec.knobs) {
    if (settings.has(knob) || knob.default_value.empty()) continue;
    const std::string text(knob.default_value);
    if (knob.kind == study::Knob::Kind::kText) {
      settings.values[knob.name] = text;
    } else {
      settings.values[knob.name] = std::stod(text);
    }
  }
  return settings;
}

inline StudyStream study_encode(std::string_view name, ImageView image,
                                const study::Settings& given = {}, const Executor& executor = {}) {
  const study::Codec& codec = *study::find_codec(name);
  const study::Settings settings = with_defaults(codec, given);
  study::Coded coded = codec.prepare(image, {&settings, 1}, executor)(settings);
  Bytes stream = study::write_container(codec, {image.size(), image.channels}, {}, coded);
  return {std::move(coded), std::move(stream)};
}

inline study::Decoded study_decode(ByteSpan stream, const Executor& executor = {}) {
  return study::decode(study::open_container(stream, {}), executor);
}

}  // namespace tessera::testing
