#include "service/cli/progress.h"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "service/cli/file_types.h"
#include "service/cli/files.h"

namespace tessera::service {
namespace {

using Status = Outcome::Status;
using namespace std::chrono_literals;

std::string duration_in_words(double seconds) {
  if (seconds < 90) return std::to_string(std::lround(std::ceil(seconds))) + " s";
  const int64_t minutes = std::lround(seconds / 60);
  const std::string hours = minutes < 60 ? "" : std::to_string(minutes / 60) + " h ";
  return hours + std::to_string(minutes % 60) + " min";
}

}  // namespace

Progress::Progress(bool quiet, bool copies_others)
    : quiet_(quiet),
      copies_others_(copies_others),
      has_bar_(!quiet && ::isatty(STDERR_FILENO) != 0) {}

void Progress::expect(const Entry& entry) {
  ++files_;
  work_left_ += work_for(entry);
}

void Progress::add(const Entry& entry, const Outcome& outcome) {
  ++finished_;
  work_left_ -= work_for(entry);
  if (outcome.status != Status::kUnchanged && outcome.status != Status::kSkipped) {
    work_done_ += work_for(entry);
  } else if (outcome.status == Status::kUnchanged && work_done_ == 0) {
    work_began_ = Clock::now();
  }
  if (outcome.status == Status::kFailed) say(entry, "failed: " + outcome.reason);
  if (!quiet_) {
    const bool explained = outcome.status == Status::kSkipped && !outcome.reason.empty();
    if (explained) say(entry, "skipped: " + outcome.reason);
    for (const Warning& warning : outcome.warnings) say(entry, "warning: " + warning.detail);
  }
  draw_bar();
}

void Progress::draw_bar() {
  if (!has_bar_ || files_ == 0) return;
  constexpr size_t kWidth = 30;
  const size_t cells = kWidth * std::min(finished_, files_) / files_;
  if (drawn_cells_ == cells && Clock::now() - drawn_at_ < 100ms) return;
  drawn_cells_ = cells;
  drawn_at_ = Clock::now();
  std::string bar(cells, '#');
  bar.resize(kWidth, '-');
  std::fprintf(stderr, "\r[%s] %zu/%zu%s\033[K", bar.c_str(), finished_, files_,
               time_left().c_str());
}

void Progress::erase_bar() {
  if (drawn_cells_) std::fputs("\r\033[K", stderr);
  drawn_cells_.reset();
}

double Progress::seconds() const {
  return std::chrono::duration<double>(Clock::now() - start_).count();
}

// Roughly, in bytes of a photo. Copying a byte is far quicker than compressing it.
double Progress::work_for(const Entry& entry) const {
  constexpr double kForAnyFile = 20'000;
  constexpr double kShareForCopying = 0.1;
  const double share = named_like_an_image(entry.name) ? 1 : copies_others_ ? kShareForCopying : 0;
  return kForAnyFile + share * static_cast<double>(entry.bytes);
}

std::string Progress::time_left() const {
  if (work_done_ == 0 || finished_ >= files_) return "";
  const double spent = std::chrono::duration<double>(Clock::now() - work_began_).count();
  return ", " + duration_in_words(spent * std::max(work_left_, 0.0) / work_done_) + " left";
}

void Progress::say(const Entry& entry, const std::string& text) {
  erase_bar();
  std::fprintf(stderr, "%s\n", printable(entry.path().string() + ": " + text).c_str());
}

}  // namespace tessera::service
