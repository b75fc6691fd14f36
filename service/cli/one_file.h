#pragma once

#include "service/cli/account.h"
#include "service/cli/conversion.h"

namespace tessera::service {

// Writes one input's result under the name given, and prints its report. Either path may be -.
void convert_file(const std::filesystem::path& input, const std::filesystem::path& output,
                  const Conversion& conversion, const AccountSettings& settings);

}  // namespace tessera::service
