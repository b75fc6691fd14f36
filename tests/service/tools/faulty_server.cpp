// `tessera serve` with a decoder that misbehaves on request, for test_isolation.py. An upload that
// ends in "fault=NAME" gets that fault while it is decoded, and one that ends in "early=NAME" while
// its headers are read.

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "codec/isolation/nursery.h"
#include "codec/isolation/sandbox.h"
#include "service/serve.h"

namespace tessera {
namespace {

std::string named_after(std::string_view key, ByteSpan file) {
  const std::string_view tail = as_text(file.last(std::min<size_t>(file.size(), 32)));
  const size_t at = tail.rfind(key);
  return at == std::string_view::npos ? "" : std::string(tail.substr(at + key.size()));
}

// If the sandbox lets one of these through, the decode goes on and the request succeeds.
void misbehave(const std::string& fault) {
  constexpr size_t kPage = 4096;
  if (fault == "open") open("/dev/null", O_RDONLY);
  if (fault == "socket") socket(AF_INET, SOCK_STREAM, 0);
  if (fault == "exec") execl("/nonexistent", "nonexistent", nullptr);
  if (fault == "fork" && fork() == 0) _exit(0);
  if (fault == "signal") kill(getpid(), 0);
  if (fault == "code") {
    munmap(mmap(nullptr, kPage, PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), kPage);
  }
  if (fault == "abort") std::abort();
  if (fault == "exit") _exit(0);
  if (fault == "trap") __builtin_trap();
  if (fault == "babble") send(isolation::kLinkDescriptor, "garbage", 7, 0);
  if (fault == "hog") {
    const rlimit unlimited = {RLIM_INFINITY, RLIM_INFINITY};
    setrlimit(RLIMIT_AS, &unlimited);
    const Buffer<uint8_t> untouched(size_t{400} << 20);
  }
  while (fault == "hang") {
    char byte = 0;
    recv(isolation::kLinkDescriptor, &byte, 1, 0);
  }
}

// Whether two tasks of a loop inside a loop ever run at once.
bool threads_meet(const Executor& executor, std::chrono::milliseconds patience) {
  std::atomic<int> present = 0;
  std::atomic<bool> met = false;
  const auto wait_for_the_other = [&](size_t) {
    const auto until = std::chrono::steady_clock::now() + patience;
    if (++present == 2) met = true;
    while (!met && std::chrono::steady_clock::now() < until) std::this_thread::yield();
    --present;
  };
  executor.parallel_for(2, [&](size_t outer) {
    if (outer == 0) executor.parallel_for(2, wait_for_the_other);
  });
  return met;
}

// Soundly, if the fault is just "rows".
void send_rows_early(const std::string& fault, Pixels& pixels, const formats::RowOutlet& outlet) {
  const Image image = pixels.take();
  if (fault == "rows-wide") outlet({image.row(0), 1, 1, 8});
  if (fault != "rows-none")
    outlet(image.view().rows(0, image.height() - (fault == "rows-short" ? 1 : 0)));
  if (fault == "rows-long") outlet(image.view().rows(0, 1));
  if (fault == "rows-grey") pixels = Pixels(Image(), {1});
}

class FaultyDecoder : public formats::Decoder {
 public:
  formats::PhotoInfo probe(ByteSpan file, const ImageLimits& limits) const override {
    const std::string fault = named_after("early=", file);
    misbehave(fault);
    formats::PhotoInfo info = formats::local_decoder().probe(file, limits);
    if (fault == "size") info.size.width = -1;
    if (fault == "format") info.format = formats::Format::kJpeg;
    if (fault == "map") info.gain_map.emplace();
    return info;
  }

  formats::Metadata read_metadata(ByteSpan file, const ImageLimits& limits) const override {
    misbehave(named_after("fault=", file));
    return formats::local_decoder().read_metadata(file, limits);
  }

  formats::Picture decode(ByteSpan file, const formats::DecodeSettings& settings,
                          const Executor& executor) const override {
    const std::string fault = named_after("fault=", file);
    misbehave(fault);
    formats::DecodeSettings whole = settings;
    whole.outlet = {};
    formats::Picture picture = formats::local_decoder().decode(file, whole, executor);
    if (fault.starts_with("rows")) send_rows_early(fault, picture.pixels, settings.outlet);
    if (fault == "size") picture.pixels = Pixels({2, 2}, picture.pixels.format());
    if (fault == "kind") picture.pixels = Pixels(picture.pixels.size(), {3, true, 16});
    if (fault == "span") picture.metadata.video = {file.data() + 8, file.size()};
    if (fault == "hdr") {
      picture.hdr = {.transfer = formats::Cicp::kPq};
      picture.metadata.icc = {0};
    }
    if (fault == "jfif") picture.metadata.jfif = {0};
    if (fault == "comment") picture.metadata.comments = {0xFF, 0xFE, 0, 9};
    if (fault == "segment") picture.metadata.gain_map_segments = {0xFF, 0xC4, 0, 2};
    if (fault == "warning") picture.warnings.push_back({"a\r\nb", ""});
    if (fault.starts_with("meet") &&
        threads_meet(executor, std::chrono::milliseconds(std::stoi(fault.substr(4))))) {
      picture.warnings.push_back({"threads_met", ""});
    }
    if (fault == "error") throw Error(ErrorKind::kUnprocessable, "made_up", "");
    return picture;
  }
};

}  // namespace
}  // namespace tessera

// Takes `serve --NAME VALUE ...`.
int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape)
  using namespace tessera;
  isolation::run_nursery_if_asked(argc, argv, FaultyDecoder());
  service::Arguments arguments;
  arguments.given["drain-delay"] = {"0"};
  for (int i = 2; i + 1 < argc; i += 2) arguments.given[argv[i] + 2] = {argv[i + 1]};
  return service::serve_command().run(arguments);
}
