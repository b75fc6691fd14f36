#pragma once

#include "service/cli/account.h"
#include "service/cli/conversion.h"

namespace tessera::service {

// Mirrors the inputs in the output folder, going on past failures. Returns whether there were
// none. Throws if the disk fills.
bool run_batch(const std::vector<std::filesystem::path>& inputs,
               const std::filesystem::path& output, const Conversion& conversion,
               AccountSettings settings);

}  // namespace tessera::service
