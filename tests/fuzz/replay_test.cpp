// Every fuzz target as a quick ordinary test, so that none of them rots between fuzzing runs.

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "tests/fuzz/fuzz_target.h"

namespace tessera::fuzz {
namespace {

Bytes mutated(Bytes input, std::mt19937& random) {
  if (random() % 4 == 0) input.resize(random() % (input.size() + 1));
  for (unsigned edits = 1 + random() % 3; edits > 0 && !input.empty(); --edits) {
    // Headers decide the most.
    const size_t reach = random() % 2 == 0 ? std::min<size_t>(input.size(), 64) : input.size();
    input[random() % reach] = static_cast<uint8_t>(random());
  }
  input.shrink_to_fit();  // so that a sanitizer sees a read past the end
  return input;
}

TEST(FuzzTargets, AcceptASeed) {
  ASSERT_FALSE(all_targets().empty());
  for (const FuzzTarget* target : all_targets()) {
    SCOPED_TRACE(target->name);
    const auto accepted = [&](const Bytes& seed) { return target->accepts(seed); };
    EXPECT_GT(std::ranges::count_if(target->seeds(), accepted), 0);
  }
}

TEST(FuzzTargets, TakeOrRefuseMutatedSeeds) {
  constexpr size_t kInputsPerTarget = 1000;
  for (const FuzzTarget* target : all_targets()) {
    std::mt19937 random(1);
    const std::vector<Bytes> seeds = target->seeds();
    EXPECT_NO_THROW(target->accepts({})) << target->name;
    for (size_t i = 0; i < kInputsPerTarget; ++i) {
      const Bytes input = mutated(seeds.at(i % seeds.size()), random);
      ASSERT_NO_THROW(target->accepts(input)) << target->name << ", input " << i;
    }
  }
}

}  // namespace
}  // namespace tessera::fuzz
