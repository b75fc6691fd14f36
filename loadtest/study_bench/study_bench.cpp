// Times the study codecs from pixels in memory to a stream in memory, beside our JPEG encoder at
// effort=fast, and holds each to its target. The best of several runs counts.

#include <chrono>
#include <cstdio>
#include <thread>

#include "codec/base/thread_pool.h"
#include "codec/jpeg/encode.h"
#include "tests/support/corpus.h"
#include "tests/support/read_image.h"
#include "tests/support/study_streams.h"
#include "tests/support/test_images.h"

namespace tessera {
namespace {

double best_milliseconds(int runs, const std::function<void()>& work) {
  using Clock = std::chrono::steady_clock;
  Clock::duration best = Clock::duration::max();
  while (runs-- > 0) {
    const auto start = Clock::now();
    work();
    best = std::min(best, Clock::now() - start);
  }
  return std::chrono::duration<double, std::milli>(best).count();
}

bool is_prime(int number) {
  for (int factor = 2; factor * factor <= number; ++factor) {
    if (number % factor == 0) return false;
  }
  return true;
}

Image cropped_to_prime_width(ImageView image) {
  int width = image.width;
  while (!is_prime(width)) --width;
  Image cropped({width, image.height}, image.channels);
  for (int y = 0; y < image.height; ++y)
    std::copy_n(image.row(y), cropped.row_bytes(), cropped.row(y));
  return cropped;
}

class StudyBench {
 public:
  explicit StudyBench(size_t threads) : pool_(threads), executor_(&pool_) {}

  // Returns whether every target is met.
  bool run(ImageView photo) {
    const Image prime = cropped_to_prime_width(photo);
    std::printf("%dx%d on %zu threads; the prime width is %d\n", photo.width, photo.height,
                pool_.size(), prime.width());
    const double jpeg = best_milliseconds(
        kQuickRuns, [&] { jpeg::encode(photo, {.effort = jpeg::Effort::kFast}, executor_); });
    std::printf("%-24s encode %7.1f ms\n", "jpeg effort=fast", jpeg);

    for (const std::string transform : {"matrix", "fft", "int"}) {
      const double took = time("block", transform, photo, {{{"transform", transform}}}, kQuickRuns);
      judge(took / jpeg, 10, "times jpeg");
    }
    judge(time("mask", "", photo, {}, kQuickRuns) / jpeg, 10, "times jpeg");
    for (const char* codec : {"spectral", "jpag"}) {
      const double took = time(codec, "", photo, {}, 2);
      judge(took / 1000, 3, "s");
      judge(time(codec, "prime width", prime, {}, 2) / took, 4, "times that");
    }
    judge(time("pca", "120 components", photo, {{{"components", 120.0}}}, 1) / 1000, 10, "s");
    return all_met_;
  }

 private:
  static constexpr int kQuickRuns = 9;

  double time(const std::string& codec, const std::string& label, ImageView image,
              const study::Settings& settings, int runs) const {
    Bytes stream;
    const double encoding = best_milliseconds(
        runs, [&] { stream = testing::study_encode(codec, image, settings, executor_).stream; });
    const double decoding = best_milliseconds(2, [&] { testing::study_decode(stream, executor_); });
    std::printf("%-24s encode %7.1f ms  decode %7.1f ms", (codec + " " + label).c_str(), encoding,
                decoding);
    return encoding;
  }

  void judge(double figure, double most, const char* unit) {
    std::printf("  %5.2f %s, at most %g: %s\n", figure, unit, most,
                figure <= most ? "met" : "MISSED");
    all_met_ = all_met_ && figure <= most;
  }

  ThreadPool pool_;
  Executor executor_;
  bool all_met_ = true;
};

}  // namespace
}  // namespace tessera

int main(int argc, char** argv) try {
  using namespace tessera;
  if (argc > 1 && !std::filesystem::is_regular_file(argv[1])) {
    std::fputs("usage: study_bench [PHOTO [THREADS]]; the default photo is synthetic\n", stderr);
    return 2;
  }
  const Image photo = argc > 1 ? testing::read_image(testing::load_file(argv[1]))
                               : testing::synthetic_photo({4032, 3024}, 3);
  const size_t threads = argc > 2 ? std::stoul(argv[2]) : std::thread::hardware_concurrency();
  return StudyBench(std::max<size_t>(1, threads)).run(photo) ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
