#include "service/cli/one_file.h"

#include <cstdio>

#include "codec/base/thread_pool.h"
#include "service/cli/files.h"
#include "service/cli/new_file.h"
#include "service/cli/output_format.h"
#include "service/cli/source.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

bool is_same_file(const fs::path& input, const fs::path& output) {
  std::error_code error;
  return !is_standard_stream(output) &&
         fs::equivalent(is_standard_stream(input) ? "/dev/stdin" : input, output, error);
}

// Lets a later run over the folder know this for the input's result.
void mark_as_result(const fs::path& input, ByteSpan upload, const fs::path& output, ByteSpan result,
                    Fingerprint recipe) {
  const auto status = status_of(output);
  if (is_standard_stream(input) || is_standard_stream(output) || !status) return;
  Source source({std::make_shared<const InputFolder>(input.parent_path()), input.filename()});
  source.know_contents(fingerprint(upload));
  Record record = source.record(recipe, fingerprint(result), *status);
  record.input_stamp = 0;  // it was taken too late to vouch for the bytes
  attach_record(output, record);
}

Outcome convert(const fs::path& input, const fs::path& output, Conversion conversion) {
  const Bytes upload = read_image_file(input);
  choose_for_file(conversion, output, upload);
  conversion.weigh_options();
  const api::Job job = conversion.prepare(upload);
  ThreadPool pool(conversion.threads);
  const api::Reply reply = job.run(Executor(&pool), 0);
  if (!conversion.dry_run) {
    const auto status = is_standard_stream(input) ? std::nullopt : status_of(input);
    write_atomically(output, reply.body, status ? as_private_as(*status) : 0666);
    if (conversion.compresses())
      mark_as_result(input, upload, output, reply.body, conversion.recipe);
  }
  return {.status = Outcome::Status::kWritten,
          .output = output,
          .output_bytes = reply.body.size(),
          .input_bytes = upload.size(),
          .warnings = reply.warnings,
          .report = reply.report};
}

}  // namespace

void convert_file(const fs::path& input, const fs::path& output, const Conversion& conversion,
                  const AccountSettings& settings) {
  if (is_same_file(input, output)) {
    throw invalid_option("The result would replace the input. Choose another output.");
  }
  std::optional<ReportFile> report;
  if (!settings.report.empty()) {
    if (is_same_file(input, settings.report) || resolved(settings.report) == resolved(output)) {
      throw invalid_option("--report needs a file of its own.");
    }
    report.emplace(settings.report, /*may_be_precious=*/false, conversion.dry_run);
  }
  try {
    const Outcome outcome = convert(input, output, conversion);
    if (report) report->add(input, outcome);
    if (settings.quiet) return;
    for (const Warning& warning : outcome.warnings) {
      std::fprintf(stderr, "warning: %s\n", printable(warning.detail).c_str());
    }
    if (outcome.report.empty() || is_standard_stream(settings.report)) return;
    std::fprintf(is_standard_stream(output) ? stderr : stdout, "%s\n", outcome.report.c_str());
  } catch (const std::exception& failure) {
    if (report) report->add(input, failed(failure.what()));
    throw;
  }
}

}  // namespace tessera::service
