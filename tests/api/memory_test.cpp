// The server admits jobs by their estimates, so these are held to what the kernel counts.

#include <gtest/gtest.h>
#include <malloc.h>

#include <fstream>

#include "codec/base/thread_pool.h"
#include "codec/formats/metadata/envelope.h"
#include "codec/formats/write_image.h"
#include "tests/api/calls.h"
#include "tests/support/test_images.h"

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
    return used;
  }

  static Bytes camera_jpeg(Size size, Orientation orientation) {
    const Bytes pnm = formats::write_pnm(testing::synthetic_photo(size, 3));
    const auto geometry = formats::Geometry::as_stored({.size = size, .orientation = orientation});
    return formats::Envelope({}, {.geometry = geometry}, {})
        .wrap(testing::call("compress", {{"effort", "fast"}, {"quality", "95"}}, pnm).body);
  }

  ThreadPool pool_{2};
};

TEST_F(JobMemory, IsWithinItsEstimate) {
  const Bytes upload = camera_jpeg({2000, 1504}, Orientation::kRotate90);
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

TEST_F(JobMemory, IsWithinItsEstimateForNoise) {
  const Bytes upload = formats::write_pnm(testing::noise_image({1600, 1200}, 3));
  check("compress", {}, upload);
  check("compress", {{"quality", "100"}, {"subsampling", "444"}, {"response", "json"}}, upload);
}

TEST_F(JobMemory, IsUnder100MebibytesForADefaultRequestOf12Megapixels) {
  const Bytes upload = camera_jpeg({4032, 3024}, Orientation::kRotate90);
  EXPECT_LE(check("compress", {}, upload) + static_cast<double>(upload.size()) / kMebibyte, 100);
}

}  // namespace
}  // namespace tessera::api
