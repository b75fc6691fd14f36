// Times our codec beside libjpeg-turbo on one JPEG, and prints a line of JSON for each
// comparison. The two sides take turns, so that both meet the same noise, and the best run counts.

#include <chrono>
#include <cstdio>

#include "codec/base/simd_limit.h"
#include "codec/base/thread_pool.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/encode.h"
#include "codec/metrics/score.h"
#include "tests/support/corpus.h"
#include "tests/support/libjpeg_peer.h"

namespace tessera {
namespace {

using Work = std::function<void()>;
using jpeg::Effort;

double milliseconds_for(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
      .count();
}

class PhotoBench {
 public:
  PhotoBench(const std::filesystem::path& path, std::string only, int runs)
      : file_(testing::load_file(path)),
        image_(testing::libjpeg_decode(file_).image),
        only_(std::move(only)),
        runs_(runs) {}

  void run() {
    for (const int quality : {75, 90}) compare_encoders(quality);
    compare("balanced", ours({80, Effort::kBalanced}), peer({80}));
    compare("max", ours({80, Effort::kMax}), peer({80}));
    const Work peer_decode = [&] { testing::libjpeg_decode(file_); };
    compare(
        "decode", [&] { jpeg::decode(file_, {}, Executor()); }, peer_decode);
    const Image lossy = testing::libjpeg_decode(testing::libjpeg_encode(image_, {80})).image;
    compare(
        "score", [&] { metrics::measure_score(image_, lossy, Executor()); }, peer_decode);
  }

 private:
  void compare_encoders(int quality) {
    const std::string suffix = "-" + std::to_string(quality);
    const jpeg::EncodeSettings fast = {quality, Effort::kFast};
    compare("fast" + suffix, ours(fast), peer({quality}));
    compare("optimized" + suffix, ours({quality, Effort::kFast, {}, jpeg::Huffman::kOptimized}),
            peer({.quality = quality, .optimize = true}));
    const Work on_two = [&] { jpeg::encode(image_, fast, Executor(&pool_)); };
    compare("two-threads" + suffix, on_two, ours(fast));
    compare("two-threads-peer" + suffix, on_two, peer({quality}));
  }

  Work ours(const jpeg::EncodeSettings& settings) const {
    return [=, this] { jpeg::encode(image_, settings, Executor()); };
  }

  Work peer(const testing::PeerSettings& settings) const {
    return [=, this] { testing::libjpeg_encode(image_, settings); };
  }

  void compare(const std::string& row, const Work& our_work, const Work& peer_work) const {
    if (!row.starts_with(only_)) return;
    double our_best = 1e30;
    double peer_best = 1e30;
    // A neighbour's burst of work can outlast ten runs of a quick row.
    const auto enough = std::chrono::steady_clock::now() + std::chrono::milliseconds(100) * runs_;
    for (int run = 0; run < runs_ || std::chrono::steady_clock::now() < enough; ++run) {
      our_best = std::min(our_best, milliseconds_for(our_work));
      peer_best = std::min(peer_best, milliseconds_for(peer_work));
    }
    std::printf(R"({"row": "%s", "ours": %.2f, "peer": %.2f})"
                "\n",
                row.c_str(), our_best, peer_best);
  }

  Bytes file_;
  Image image_;
  std::string only_;
  int runs_;
  ThreadPool pool_{2};
};

}  // namespace
}  // namespace tessera

int main(int argc, char** argv) try {
  if (argc < 3) {
    std::fputs("usage: codec_bench PHOTO.jpg RUNS [START OF A ROW'S NAME]\n", stderr);
    return 2;
  }
  tessera::limit_simd_from_environment();
  tessera::PhotoBench(argv[1], argc > 3 ? argv[3] : "", std::stoi(argv[2])).run();
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
