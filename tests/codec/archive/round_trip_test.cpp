#include <gtest/gtest.h>

#include <random>

#include "codec/archive/archive.h"
#include "codec/archive/model/priors.h"
#include "codec/base/thread_pool.h"
#include "tests/support/corpus.h"
#include "tests/support/jpeg_variety.h"
#include "tests/support/simd_targets.h"

namespace tessera::archive {
namespace {

using testing::jpeg_with;

// Small files would otherwise have one strip, and no seams.
Packed round_trip(const Bytes& file, size_t strips = 1) {
  Packed packed = pack_with({released_priors(), strips}, file, {}, {});
  EXPECT_TRUE(restore(packed.archive, {}, {}) == file);
  EXPECT_LE(packed.archive.size(), file.size() + kMostOverhead);
  return packed;
}

Bytes varied_jpeg(uint32_t seed) {
  if (seed % 16 < 2) return testing::wilful_jpeg(seed % 2 == 0, seed);
  return seed % 16 == 2 ? testing::jpeg_with_company() : jpeg_with(testing::random_layout(seed));
}

Bytes damaged(Bytes file, std::mt19937& random) {
  for (int edits = 1 + random() % 3; edits > 0 && !file.empty(); --edits) {
    const auto at = file.begin() + random() % file.size();
    switch (random() % 8) {
      case 0:
        file.erase(at, file.end());
        break;
      case 1:
        file.erase(at);
        break;
      case 2:
        file.insert(at, {0xFF, static_cast<uint8_t>(0xC0 + random() % 64)});
        break;
      case 3:
        *at = random();
        break;
      default:
        *at ^= 1 << random() % 8;
    }
  }
  return file;
}

TEST(ArchiveRoundTrip, GivesBackEveryVariationAndMutation) {
  constexpr uint32_t kFiles = 400;
  std::vector<Bytes> files;
  std::mt19937 random(1);
  for (uint32_t seed = 0; seed < kFiles; ++seed) {
    const Bytes file = varied_jpeg(seed);
    files.push_back(file);
    for (int mutation = 0; mutation < 4; ++mutation) files.push_back(damaged(file, random));
  }
  for (const Bytes& file : files) round_trip(file);
  std::vector<Bytes> archives;
  testing::for_each_simd_target([&] {
    size_t modelled = 0;
    for (size_t i = 0; i < files.size() && !HasFailure(); ++i) {
      SCOPED_TRACE(i);
      const Packed packed = pack_with({released_priors(), 1 + i % 3, true}, files[i], {}, {});
      EXPECT_TRUE(restore(packed.archive, {}, {}) == files[i]);
      modelled += packed.images > 0;
      if (archives.size() == i) archives.push_back(packed.archive);
      EXPECT_TRUE(packed.archive == archives[i]) << "it differs from the first target's";
    }
    EXPECT_GT(modelled, files.size() / 2) << "stored files test little";
  });
}

TEST(ArchiveRoundTrip, ModelsEveryLayoutWhole) {
  for (uint32_t seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    testing::JpegLayout layout = testing::random_layout(seed);
    layout.size = {layout.size.width + 150, layout.size.height + 100};
    layout.quality = 70 + seed / 2;
    layout.seed = seed + 1;
    const Bytes file = jpeg_with(layout);
    const Packed packed = round_trip(file, 1 + seed % 2);
    EXPECT_EQ(packed.coverage, Coverage::kAll);
    EXPECT_LT(packed.archive.size(), file.size());
  }
}

TEST(ArchiveRoundTrip, ModelsAWritersLiberties) {
  for (uint32_t seed = 0; seed < 20; ++seed) {
    const Packed packed = round_trip(testing::wilful_jpeg(seed % 2 == 0, seed), 1 + seed % 3);
    EXPECT_EQ(packed.coverage, Coverage::kAll) << seed;
  }
}

TEST(ArchiveRoundTrip, CarriesAnEndOfBandRunOverSeams) {
  // More blocks than the longest run covers.
  const Bytes file =
      jpeg_with({.size = {1600, 1400}, .sampling = {{1, 1}}, .progressive = true, .seed = 0});
  EXPECT_EQ(round_trip(file, 5).coverage, Coverage::kAll);
}

TEST(ArchiveRoundTrip, ModelsEmbeddedJpegs) {
  EXPECT_EQ(round_trip(testing::jpeg_with_company()).images, 3);
}

TEST(ArchiveRoundTrip, ModelsWhatComesBeforeACut) {
  for (const bool progressive : {false, true}) {
    Bytes file = jpeg_with({.size = {320, 240}, .quality = 92, .progressive = progressive});
    file.resize(2 * file.size() / 3);
    const Packed packed = round_trip(file);
    EXPECT_EQ(packed.coverage, Coverage::kPart);
    EXPECT_LT(packed.archive.size(), 0.95 * file.size());
  }
}

TEST(ArchiveRoundTrip, StoresWhatItCannotModel) {
  std::mt19937 random(1);
  Bytes noise(100'000);
  for (uint8_t& byte : noise) byte = random();
  static_assert(kMostOverhead <= 100);
  for (const Bytes& file : {Bytes(), noise, jpeg_with({.size = {200, 200}, .arithmetic = true})}) {
    EXPECT_EQ(round_trip(file).coverage, Coverage::kNone);
  }
}

TEST(ArchiveRoundTrip, DoesNotDependOnThreads) {
  const Bytes file = jpeg_with({.size = {800, 600}, .quality = 98});
  ASSERT_GT(file.size(), 100'000) << "or it would have one strip";
  ThreadPool pool(3);
  const Bytes archive = pack(file, {}, Executor(&pool)).archive;
  EXPECT_TRUE(archive == round_trip(file).archive);
  EXPECT_TRUE(restore(archive, {}, Executor(&pool)) == file);
}

// The whole photos and the slower targets take minutes, so they need TESSERA_ARCHIVE_ALL to be set.
TEST(ArchiveRoundTrip, GivesBackTheCorpus) {
  const auto root = testing::corpus_path("");
  if (!exists(root)) GTEST_SKIP() << root << " is absent.";
  const bool all = std::getenv("TESSERA_ARCHIVE_ALL") != nullptr;
  size_t before = 0;
  size_t after = 0;
  for (const auto& path : testing::files_below(root)) {
    if (path.extension() != ".jpg" || (!all && file_size(path) > 500'000)) continue;
    SCOPED_TRACE(path);
    const Bytes file = testing::load_file(path);
    const Bytes archive = pack(file, {}, {}).archive;
    const auto check = [&] { EXPECT_TRUE(restore(archive, {}, {}) == file); };
    all ? testing::for_each_simd_target(check) : check();
    if (path.parent_path().filename() != "camera-crops") continue;
    before += file.size();
    after += archive.size();
  }
  EXPECT_LE(after, 0.8 * before);
}

}  // namespace
}  // namespace tessera::archive
