// Every later Tessera must restore these archives. Never replace one: add to them.

#include <gtest/gtest.h>

#include "codec/archive/archive.h"
#include "codec/container/frame.h"
#include "tests/support/corpus.h"
#include "tests/support/simd_targets.h"

namespace tessera::archive {
namespace {

const std::filesystem::path kGolden = TESSERA_SOURCE_DIR "/tests/codec/archive/golden";

// The code of its error, or else whether it gives `original`.
std::string restoring(const Bytes& archive, const Bytes& original) {
  try {
    return restore(archive, {}, {}) == original ? "same" : "other bytes";
  } catch (const Error& error) {
    return error.code();
  }
}

TEST(GoldenArchives, RestoreOnEverySimdTarget) {
  testing::for_each_simd_target([] {
    int count = 0;
    for (std::filesystem::path path : testing::files_below(kGolden)) {
      if (path.extension() != ".tsr") continue;
      const Bytes archive = testing::load_file(path);
      EXPECT_EQ(restoring(archive, testing::load_file(path.replace_extension(".jpg"))), "same")
          << path;
      ++count;
    }
    EXPECT_GE(count, 16);
  });
}

class DamagedArchive : public ::testing::Test {
 protected:
  Bytes flipped(size_t bit) const {
    Bytes changed = archive_;
    changed[bit / 8] ^= 1 << bit % 8;
    return changed;
  }

  const Bytes archive_ = testing::load_file(kGolden / "smallest.tsr");
  const Bytes original_ = testing::load_file(kGolden / "smallest.jpg");
};

TEST_F(DamagedArchive, IsCalledThatWhicheverBitFlips) {
  for (size_t bit = 0; bit < 8 * archive_.size(); ++bit) {
    ASSERT_EQ(restoring(flipped(bit), original_), "damaged_stream") << bit;
  }
}

TEST_F(DamagedArchive, IsCalledCutOffWhereverItEnds) {
  for (size_t size = 1; size < archive_.size(); ++size) {
    ASSERT_EQ(restoring({archive_.begin(), archive_.begin() + size}, original_), "truncated_stream")
        << size;
  }
}

TEST_F(DamagedArchive, NeverGivesOtherBytesEvenIfItsChecksumIsMended) {
  size_t refused = 0;
  for (size_t bit = 0; bit < 8 * archive_.size(); ++bit) {
    Bytes archive = flipped(bit);
    container::seal_frame(archive, container::Version::kArchive);
    const std::string result = restoring(archive, original_);
    ASSERT_TRUE(result == "same" || result == "damaged_stream") << bit << ": " << result;
    refused += result != "same";
  }
  EXPECT_GT(refused, 7 * archive_.size());
}

}  // namespace
}  // namespace tessera::archive
