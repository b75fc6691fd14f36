#include "service/cli/report_file.h"

#include <fcntl.h>

#include <array>

#include "api/json.h"
#include "service/cli/file_types.h"
#include "service/cli/files.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

// In the order of Outcome::Status.
constexpr std::array kStatusWords = {"written",  "copied",  "unchanged",
                                     "verified", "skipped", "failed"};

const fs::path& made_ready(const fs::path& path, bool may_be_precious) {
  constexpr std::string_view kStart = R"({"input":")";
  if (is_standard_stream(path)) return path;
  if (named_like_an_image(path) || named_like_a_raw_file(path)) {
    throw invalid_option("--report writes text, but " + path.string() +
                         " is named like a photo. Give a name such as report.jsonl.");
  }
  std::error_code error;
  if (may_be_precious && fs::is_regular_file(path, error) &&
      !kStart.starts_with(as_text(read_file(path, kStart.size())))) {
    throw invalid_option("--report would replace " + path.string() +
                         ", which isn't an earlier report. Give another name.");
  }
  fs::create_directories(path.parent_path(), error);  // opening says why, if this failed
  return path;
}

}  // namespace

ReportFile::ReportFile(const fs::path& path, bool may_be_precious, bool dry_run)
    : file_(made_ready(path, may_be_precious), O_WRONLY | O_CREAT | O_TRUNC, cant_write(path)),
      dry_run_(dry_run) {}

void ReportFile::add(const fs::path& input, const Outcome& outcome) const {
  api::json::object fields;
  fields["input"] = input.string();
  fields["status"] = kStatusWords.at(static_cast<size_t>(outcome.status));
  if (dry_run_) fields["dry_run"] = true;
  if (!outcome.reason.empty()) fields["reason"] = outcome.reason;
  if (!outcome.output.empty()) fields["output"] = outcome.output;
  fields["input_bytes"] = outcome.input_bytes;
  if (outcome.output_bytes) fields["output_bytes"] = *outcome.output_bytes;
  fields["warnings"] = api::warnings_json(outcome.warnings);
  std::string line = api::to_text(fields);
  if (!outcome.report.empty()) line.insert(line.size() - 1, R"(,"report":)" + outcome.report);
  file_.write(as_bytes(line + '\n'));
}

}  // namespace tessera::service
