// The server admits jobs by their estimates, so these are held to what the kernel counts.

#include <gtest/gtest.h>
#include <malloc.h>
#include <tiffio.h>

#include <fstream>

#include "codec/base/thread_pool.h"
#include "codec/formats/envelope/envelope.h"
#include "codec/formats/write_image.h"
#include "codec/jpeg/encode.h"
#include "tests/api/calls.h"
#include "tests/support/gain_map_files.h"
#include "tests/support/test_images.h"
#include "tests/support/tiff_files.h"
#include "tests/support/tools.h"

namespace tessera::api {
namespace {

constexpr double kMebibyte = 1 << 20;

double peak_resident_mebibytes() {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != "VmHWM:") {
  }
  double kibibytes = 0;
  status >> kibibytes;
  return kibibytes / 1024;
}

bool reset_peak() {
  malloc_trim(0);
  return static_cast<bool>(std::ofstream("/proc/self/clear_refs") << "5" << std::flush);
}

class JobMemory : public ::testing::Test {
 protected:
  void SetUp() override {
#ifdef TESSERA_SANITIZED
    GTEST_SKIP() << "A sanitizer's memory isn't the job's.";
#endif
    if (!reset_peak()) GTEST_SKIP() << "The peak resident size can't be reset here.";
    mallopt(M_MMAP_THRESHOLD, 1 << 20);  // else glibc raises it, and keeps large blocks once freed
  }

  // Returns what it really used, in MiB.
  double check(std::string_view name, const Parameters& parameters, ByteSpan upload) {
    const Job job = testing::prepare(name, parameters, upload, pool_.size());
    reset_peak();
    const double before = peak_resident_mebibytes();
    job.run(Executor(&pool_), 0);
    const double used = peak_resident_mebibytes() - before;
    const double estimate = static_cast<double>(job.memory_bytes) / kMebibyte;
    SCOPED_TRACE(std::string(name) + " " + ::testing::PrintToString(parameters));
    EXPECT_LE(used, estimate);
    EXPECT_LE(estimate, 2.5 * used + 8) << "so cautious an estimate wastes the budget";
    estimate_ = estimate;
    return used;
  }

  static Bytes turned_jpeg(ImageView image, int quality, jpeg::Subsampling subsampling) {
    const auto geometry =
        formats::Geometry::as_stored({.size = image.size(), .orientation = Orientation::kRotate90});
    return formats::Envelope({}, {.geometry = geometry}, {})
        .wrap(jpeg::encode(image, {quality, jpeg::Effort::kFast, subsampling}, {}).stream);
  }

  ThreadPool pool_{2};
  double estimate_ = 0;  // of the last job that was checked
};

TEST_F(JobMemory, IsWithinItsEstimate) {
  const Bytes upload =
      turned_jpeg(testing::synthetic_photo({2000, 1504}, 3), 95, jpeg::Subsampling::k420);
  for (const Parameters& parameters : {Parameters{},
                                       {{"effort", "fast"}},
                                       {{"effort", "max"}, {"subsampling", "444"}},
                                       {{"quality", "100"}, {"response", "json"}},
                                       {{"lossless", "true"}, {"metrics", "full"}},
                                       {{"min_psnr", "36"}},
                                       {{"width", "1000"}},
                                       {{"width", "200"}}}) {
    check("compress", parameters, upload);
  }
  check("renditions", {}, upload);
  check("decompress", {}, upload);
}

// As a phone writes it: 12 megapixels in tiles, turned, with a gain map in tiles of its own.
TEST_F(JobMemory, IsCloseToItsEstimateForAHeic) {
  using namespace testing;
  const HeifItem tile = heif_tile(synthetic_photo({512, 512}, 3), "-q 30 -p preset=ultrafast");
  HeifItem photo = heif_with(heif_grid({4032, 3024}, 8, 6, 0), {heif_box("irot", {{1, 3}})});
  HeifItem map = heif_grid({2016, 1512}, 4, 3, 0);
  for (HeifItem* grid : {&photo, &map}) std::ranges::fill(grid->references[0].second, 4);
  const Bytes upload = heif_file({photo, map, tone_map_item({}, 1, 2), tile});
  const double whole = check("compress", {}, upload);
  EXPECT_LE(prepare("compress", {}, upload, pool_.size()).memory_bytes, 1.5 * whole * kMebibyte);
  EXPECT_LE(check("compress", {{"width", "256"}}, upload), 20) << "the whole picture takes 35";
}

TEST_F(JobMemory, IsCloseToItsEstimateForALargeJpeg) {
  const Bytes upload = jpeg::encode(testing::synthetic_photo({4032, 3024}, 3),
                                    {92, jpeg::Effort::kFast}, Executor(&pool_))
                           .stream;
  for (const Parameters& parameters :
       {Parameters{}, {{"progressive", "true"}}, {{"max_bytes", "500k"}}, {{"min_score", "70"}}}) {
    const double used = check("compress", parameters, upload);
    constexpr double kReusedHeap = 2;  // MiB that were resident before, and so aren't counted
    EXPECT_LE(estimate_, 1.5 * (used + kReusedHeap)) << ::testing::PrintToString(parameters);
  }
}

TEST_F(JobMemory, IsWithinItsEstimateForNoise) {
  const Bytes upload = formats::write_pnm(testing::noise_image({1600, 1200}, 3));
  check("compress", {}, upload);
  check("compress", {{"quality", "100"}, {"subsampling", "444"}, {"response", "json"}}, upload);
  check("compress", {{"min_score", "85"}}, upload);
  check("compress", {{"max_bytes", "2M"}}, upload);
}

TEST_F(JobMemory, IsUnder100MebibytesForADefaultRequestOf12Megapixels) {
  using enum jpeg::Subsampling;
  const Image image = testing::synthetic_photo({4032, 3024}, 3);
  // The second and the third are repacked.
  for (const auto& [quality, subsampling] : {std::pair(95, k420), {70, k420}, {70, k444}}) {
    const Bytes upload = turned_jpeg(image, quality, subsampling);
    EXPECT_LE(check("compress", {}, upload) + static_cast<double>(upload.size()) / kMebibyte, 100);
  }
}

// As wide as a picture of 120 megapixels, and it is the width that counts. Whole, it takes 55 MiB.
TEST_F(JobMemory, FollowsTheResultAndNotTheUpload) {
  const Image image =
      testing::repeated_image(testing::synthetic_photo({100, 70}, 3), {12000, 1600});
  constexpr int kDeflate = COMPRESSION_ADOBE_DEFLATE;
  for (const Bytes& upload :
       {formats::write_png(image, {}, Executor(&pool_)), formats::write_pnm(image),
        testing::write_tiff(image, {COMPRESSION_NONE}), testing::write_tiff(image, {kDeflate}),
        testing::write_tiff(image, {.compression = kDeflate, .planar = true}),
        testing::write_tiff(image, {.compression = kDeflate, .tile_side = 256})}) {
    const Parameters thumbnail = {{"width", "256"}};
    check("compress", thumbnail, upload);
    EXPECT_LE(testing::prepare("compress", thumbnail, upload, 2).memory_bytes, 32 * kMebibyte);
  }
}

TEST_F(JobMemory, AllowsForNoVideoWhereTheFormatHoldsNone) {
  Bytes upload = formats::write_png(testing::synthetic_photo({200, 150}, 3), {}, Executor());
  upload.resize(40 << 20);
  check("compress", {}, upload);
}

TEST_F(JobMemory, IsWithinItsEstimateForDeepAndInterlacedPictures) {
  const Image image = testing::synthetic_photo({1600, 1200}, 3);
  for (const char* form : {"-quality 10 png64:-", "-quality 10 -interlace PNG png24:-"}) {
    const Bytes upload = testing::convert_image(image, form);
    check("compress", {{"width", "1200"}, {"colour", "p3"}}, upload);
    check("compress", {{"colour", "p3"}}, upload);
  }
}

// Noise is these libraries' worst case.
TEST_F(JobMemory, IsWithinItsEstimateForWebpAvifAndPng) {
  const Bytes upload = formats::write_pnm(testing::noise_image({1000, 800}, 3));
  for (const Parameters& parameters : {Parameters{{"codec", "webp"}, {"quality", "100"}},
                                       {{"codec", "webp"}, {"lossless", "true"}},
                                       {{"codec", "avif"}, {"quality", "100"}, {"effort", "fast"}},
                                       {{"codec", "png"}}}) {
    check("compress", parameters, upload);
  }
}

TEST_F(JobMemory, IsWithinItsEstimateAndUnder100MebibytesForAnArchiveOf12Megapixels) {
  const Bytes photo =
      turned_jpeg(testing::synthetic_photo({4032, 3024}, 3), 95, jpeg::Subsampling::k420);
  Bytes with_video =
      turned_jpeg(testing::synthetic_photo({320, 240}, 3), 90, jpeg::Subsampling::k420);
  append(with_video, formats::write_pnm(testing::noise_image({1600, 1200}, 3)));
  for (const Bytes& upload : {photo, with_video}) {
    const double room = 100 - static_cast<double>(upload.size()) / kMebibyte;
    const Parameters archiving = {{"codec", "archive"}};
    EXPECT_LE(check("compress", archiving, upload), room);
    const Job job = testing::prepare("compress", archiving, upload, pool_.size());
    EXPECT_LE(check("decompress", {}, job.run(Executor(&pool_), 0).body), room);
  }
}

TEST_F(JobMemory, IsWithinItsEstimateForTheStudyCodecs) {
  const Bytes upload = formats::write_pnm(testing::noise_image({1009, 700}, 3));
  for (const Parameters& parameters : {Parameters{{"codec", "block"}, {"quality", "100"}},
                                       {{"codec", "mask"}, {"factor", "0.01"}},
                                       {{"codec", "spectral"}, {"threshold", "0"}},
                                       {{"codec", "jpag"}, {"keep", "1"}},
                                       {{"codec", "pca"}, {"components", "40"}}}) {
    check("compress", parameters, upload);
    check("decompress", {}, testing::call("compress", parameters, upload).body);
  }
  check("compare", {{"codecs", "jpeg,block,pca"}, {"quality", "90"}, {"components", "5,50"}},
        upload);
  for (const char* view : {"error", "spectrum", "eigenvalues", "block"}) {
    check("inspect", {{"view", view}}, upload);
  }
}

}  // namespace
}  // namespace tessera::api
