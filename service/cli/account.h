#pragma once

#include <mutex>

#include "service/cli/progress.h"
#include "service/cli/report_file.h"
#include "service/cli/summary.h"

namespace tessera::service {

struct AccountSettings {
  bool quiet = false;
  std::filesystem::path report = {};  // empty for none
  bool report_may_be_precious = false;
  bool copies_others = false;
  bool removes_metadata = false;
  bool dry_run = false;

  bool reports_to_a_file() const { return !report.empty() && !is_standard_stream(report); }
};

// All that a run over many files tells: its progress, its report and its summary. Once the inputs
// have been expected, any thread may call.
class Account {
 public:
  explicit Account(AccountSettings settings);

  void expect(const Entry& entry);
  bool is_sampled(const Entry& entry);

  // Stops the run if the report can't be written.
  void add(const Entry& entry, Outcome outcome);

  // Only the first failure is kept, so that a full disk is reported once.
  void stop(const std::exception& failure);
  bool has_stopped();

  // Prints the summary, and throws if the run was stopped. Returns whether no input failed.
  bool close(bool verifying = false);

  const Summary& summary() const { return summary_; }

 private:
  void note(const std::exception& failure);

  AccountSettings settings_;
  std::mutex mutex_;
  Progress progress_;
  std::optional<ReportFile> report_;
  Summary summary_;
  Sample sample_;
  std::string stopped_by_;
};

}  // namespace tessera::service
