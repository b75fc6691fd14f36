#include "codec/base/simd_limit.h"

#include <hwy/targets.h>
#include <strings.h>

#include "codec/base/error.h"

namespace tessera {

void limit_simd(std::string_view name) {
  std::string offered;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    // A better target has a lower bit.
    if (strcasecmp(std::string(name).c_str(), hwy::TargetName(target)) == 0) {
      return hwy::SetSupportedTargetsForTest(hwy::SupportedTargets() & ~(target - 1));
    }
    offered.append(offered.empty() ? "" : ", ").append(hwy::TargetName(target));
  }
  throw invalid_option("The SIMD limit must be one that this machine can run: " + offered + ".");
}

}  // namespace tessera
