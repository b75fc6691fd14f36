#pragma once

#include "service/cli/file.h"
#include "service/cli/outcome.h"

namespace tessera::service {

// The file that --report names: a line of JSON for each input, written as soon as it is known.
class ReportFile {
 public:
  // Refuses to replace a file that `may_be_precious`, unless it is an earlier report.
  ReportFile(const std::filesystem::path& path, bool may_be_precious, bool dry_run);

  void add(const std::filesystem::path& input, const Outcome& outcome) const;

 private:
  File file_;
  bool dry_run_;
};

}  // namespace tessera::service
