#pragma once

#include <string_view>
#include <vector>
#include "tessera/settings.h"

namespace tessera {

// Names of members of Settings, and of knobs.
using SettingNames = std::vector<std::string_view>;

// Those that only some codecs honour, whether or not they are given.
SettingNames codec_setting_names(const Settings& settings);

// `max_bytes` and every floor.
SettingNames target_setting_names();

// Throws kInvalidArgument, saying that it can't be used with `context`, for the first of them that
// the caller has set.
void refuse_settings(const Settings& settings, const SettingNames& names, std::string_view context);

}  // namespace tessera
