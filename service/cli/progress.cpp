#include "service/cli/progress.h"

#include <unistd.h>

#include <array>
#include <cstdio>

#include "service/cli/files.h"

namespace tessera::service {
namespace {

std::string size_in_words(size_t bytes) {
  constexpr std::array kUnits = {"kB", "MB", "GB", "TB"};
  if (bytes < 1000) return std::to_string(bytes) + " bytes";
  double size = static_cast<double>(bytes) / 1000;
  size_t unit = 0;
  for (; size >= 1000 && unit + 1 < kUnits.size(); ++unit) size /= 1000;
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.1f %s", size, kUnits[unit]);
  return text.data();
}

}  // namespace

Progress::Progress(size_t files, bool quiet)
    : files_(files), quiet_(quiet), has_bar_(!quiet && files > 0 && ::isatty(STDERR_FILENO) != 0) {
  draw_bar();
}

void Progress::done(const std::filesystem::path& input, size_t bytes_in, size_t bytes_out,
                    const Warnings& warnings) {
  const std::lock_guard lock(mutex_);
  ++done_;
  bytes_in_ += bytes_in;
  bytes_out_ += bytes_out;
  for (const Warning& warning : warnings) {
    if (!quiet_) say(input, "warning: " + warning.detail);
  }
  draw_bar();
}

void Progress::skipped(const std::filesystem::path& input, const std::string& reason) {
  const std::lock_guard lock(mutex_);
  ++skipped_;
  if (!quiet_) say(input, "skipped: " + reason);
  draw_bar();
}

void Progress::failed(const std::filesystem::path& input, const std::string& reason) {
  const std::lock_guard lock(mutex_);
  ++failed_;
  say(input, "failed: " + reason);
  draw_bar();
}

bool Progress::finish() {
  const std::lock_guard lock(mutex_);
  erase_bar();
  if (quiet_) return failed_ == 0;
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start_;
  std::printf("%zu written, %zu skipped, %zu failed in %.1f s.", done_, skipped_, failed_,
              elapsed.count());
  if (done_ > 0) {
    const bool saved = bytes_out_ <= bytes_in_;
    const size_t change = saved ? bytes_in_ - bytes_out_ : bytes_out_ - bytes_in_;
    std::printf(" %s became %s: %s %s (%.1f%%).", size_in_words(bytes_in_).c_str(),
                size_in_words(bytes_out_).c_str(), saved ? "saved" : "grew by",
                size_in_words(change).c_str(),
                100.0 * static_cast<double>(change) / static_cast<double>(bytes_in_));
  }
  std::printf("\n");
  return failed_ == 0;
}

void Progress::say(const std::filesystem::path& input, const std::string& text) const {
  erase_bar();
  std::fprintf(stderr, "%s\n", printable(input.string() + ": " + text).c_str());
}

void Progress::draw_bar() const {
  if (!has_bar_) return;
  constexpr size_t kWidth = 30;
  const size_t finished = done_ + skipped_ + failed_;
  std::string bar(kWidth * finished / files_, '#');
  bar.resize(kWidth, '-');
  std::fprintf(stderr, "\r[%s] %zu/%zu", bar.c_str(), finished, files_);
}

void Progress::erase_bar() const {
  if (has_bar_) std::fputs("\r\033[K", stderr);
}

}  // namespace tessera::service
