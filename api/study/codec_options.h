#pragma once

#include "api/option.h"
#include "codec/study/codec.h"

// The study codecs' knobs as options. All of it follows from the registry.
namespace tessera::api {

// `codec`: jpeg, and then the registry's codecs.
const Option& codec_option();

// Every codec's knobs, each name once. `quality` is JPEG's own option.
OptionList knob_options();

// The name must be a knob's.
const Option& knob_option(std::string_view name);

bool has_knob(const study::Codec& codec, std::string_view name);

// The knobs' values from `options`, or their defaults. Throws invalid_option for two that clash.
study::Settings settings_for(const study::Codec& codec, const Options& options);

struct StudyChoice {
  const study::Codec* codec = nullptr;
  study::Settings settings;
};

// Absent for JPEG. Throws invalid_option for an option that the chosen codec can't honour.
std::optional<StudyChoice> study_choice(const Options& options);

}  // namespace tessera::api
