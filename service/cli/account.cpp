#include "service/cli/account.h"

#include <cstdio>

#include "service/cli/file_types.h"

namespace tessera::service {

Account::Account(AccountSettings settings)
    : settings_(std::move(settings)), progress_(settings_.quiet, settings_.copies_others) {
  if (settings_.report.empty()) return;
  report_.emplace(settings_.report, settings_.report_may_be_precious, settings_.dry_run);
}

void Account::expect(const Entry& entry) {
  progress_.expect(entry);
  if (named_like_an_image(entry.name)) sample_.expect(entry.bytes);
  progress_.draw_bar();
}

bool Account::is_sampled(const Entry& entry) {
  const std::lock_guard lock(mutex_);
  return sample_.takes(entry.bytes);
}

void Account::add(const Entry& entry, Outcome outcome) {
  const std::lock_guard lock(mutex_);
  if (outcome.input_bytes == 0) outcome.input_bytes = entry.bytes;
  if (outcome.is_photo && outcome.output_bytes) {
    sample_.add_result(outcome.input_bytes, *outcome.output_bytes);
  }
  summary_.add(outcome);
  progress_.add(entry, outcome);
  try {
    if (report_) report_->add(entry.path(), outcome);
  } catch (const std::exception& failure) {
    note(failure);
  }
}

void Account::stop(const std::exception& failure) {
  const std::lock_guard lock(mutex_);
  note(failure);
}

bool Account::has_stopped() {
  const std::lock_guard lock(mutex_);
  return !stopped_by_.empty();
}

bool Account::close(bool verifying) {
  progress_.erase_bar();
  if (!settings_.quiet) {
    const std::string text = verifying           ? summary_.of_verifying(progress_.seconds())
                             : settings_.dry_run ? summary_.of_dry_run(sample_)
                                                 : summary_.of_run(progress_.seconds());
    std::FILE* stream = is_standard_stream(settings_.report) ? stderr : stdout;
    std::fprintf(stream, "%s\n", text.c_str());
    if (settings_.removes_metadata && summary_.count(Outcome::Status::kCopied) > 0) {
      std::fputs("--metadata doesn't apply to copies, so they may still show a position.\n",
                 stream);
    }
    std::fflush(stream);
  }
  if (!stopped_by_.empty()) throw std::runtime_error(stopped_by_);
  return summary_.count(Outcome::Status::kFailed) == 0;
}

void Account::note(const std::exception& failure) {
  if (!stopped_by_.empty()) return;
  stopped_by_ = std::string(failure.what()) + '.';
  if (!is_disk_full(failure)) return;
  stopped_by_ +=
      " The disk is full, so the run has stopped. Free some space, and the same command will go on "
      "from here.";
}

}  // namespace tessera::service
