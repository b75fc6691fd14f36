#include "codec/base/simd_limit.h"

#include <hwy/targets.h>
#include <strings.h>

#include <cstdlib>

#include "codec/base/error.h"

namespace tessera {

void limit_simd_from_environment() {
  const char* name = std::getenv("TESSERA_SIMD");
  if (name == nullptr || *name == 0) return;
  std::string offered;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    // A better target has a lower bit.
    if (strcasecmp(name, hwy::TargetName(target)) == 0) {
      return hwy::SetSupportedTargetsForTest(hwy::SupportedTargets() & ~(target - 1));
    }
    offered.append(offered.empty() ? "" : ", ").append(hwy::TargetName(target));
  }
  throw invalid_option(
      "TESSERA_SIMD must be an instruction set that this machine can run: " + offered + ".");
}

}  // namespace tessera
