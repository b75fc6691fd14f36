#pragma once

#include <gtest/gtest.h>
#include <hwy/targets.h>

namespace tessera::testing {

// Runs `body` once with dispatch held to each SIMD target that this machine can run.
template <typename Body>
void for_each_simd_target(const Body& body) {
  struct Restore {
    ~Restore() { hwy::SetSupportedTargetsForTest(0); }
  } restore;
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    body();
  }
}

}  // namespace tessera::testing
