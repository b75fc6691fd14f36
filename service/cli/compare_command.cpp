#include "service/cli/compare_command.h"

#include <array>
#include <cstdio>

#include "api/compare.h"
#include "api/compare_options.h"
#include "api/study_json.h"
#include "codec/base/thread_pool.h"
#include "service/cli/files.h"
#include "service/cli/option_flags.h"

namespace tessera::service {
namespace {

constexpr auto kJson =
    api::boolean_option("json", "false", "Print what /v1/compare returns instead of a table.");

std::string formatted(const char* format, double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), format, number);
  return text.data();
}

std::string settings_text(const study::Settings& settings) {
  std::string text;
  for (const auto& [name, value] : settings.values) {
    const auto* word = std::get_if<std::string>(&value);
    text.append(text.empty() ? "" : " ").append(name).append("=");
    text += word ? *word : formatted("%g", std::get<double>(value));
  }
  return text;
}

using Row = std::vector<std::string>;

Row row_for(const inspection::ComparedRun& run, const inspection::Comparison& comparison) {
  const auto bytes = static_cast<double>(run.bytes);
  const auto& fidelity = run.fidelity;
  return {run.codec,
          settings_text(run.settings),
          std::to_string(run.bytes),
          formatted("%.3f", 8 * bytes / static_cast<double>(comparison.shape.size.pixels())),
          !fidelity        ? "-"
          : fidelity->psnr ? formatted("%.2f", *fidelity->psnr)
                           : "exact",
          fidelity && fidelity->ssim ? formatted("%.4f", *fidelity->ssim) : "-",
          formatted("%.1f", run.shared_ms),
          formatted("%.1f", run.encode_ms),
          formatted("%.1f", run.decode_ms)};
}

std::string table_of(const inspection::Comparison& comparison) {
  constexpr size_t kTextColumns = 2;
  std::vector<Row> rows = {{"codec", "options", "bytes", "bits/pixel", "PSNR", "SSIM", "shared ms",
                            "encode ms", "decode ms"}};
  for (const inspection::ComparedRun& run : comparison.runs)
    rows.push_back(row_for(run, comparison));
  std::vector<size_t> widths(rows[0].size());
  for (const Row& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string table;
  for (const Row& row : rows) {
    for (size_t i = 0; i < row.size(); ++i) {
      const std::string padding(widths[i] - row[i].size(), ' ');
      table += i < kTextColumns ? row[i] + padding : padding + row[i];
      table += i + 1 < row.size() ? "  " : "\n";
    }
  }
  return table;
}

int run_compare(const Arguments& arguments) {
  const api::OptionList options = api::comparison_options();
  const api::Parameters parameters = parameters_from(arguments, options);
  const bool json = is_on(arguments, kJson);
  const size_t threads = threads_from(arguments);
  api::compare_operation().check_options(parameters);

  const Bytes upload = read_image_file(arguments.value("input").value_or(""));
  ThreadPool pool(threads);
  const auto comparison = api::run_comparison({parameters, upload, {}, threads}, Executor(&pool));
  if (json) {
    write_atomically("-", api::comparison_reply(comparison).body);
    return 0;
  }
  for (const Warning& warning : comparison.warnings) {
    std::fprintf(stderr, "warning: %s\n", printable(warning.detail).c_str());
  }
  write_atomically("-", as_bytes(table_of(comparison)));
  return 0;
}

}  // namespace

Command compare_command() {
  std::vector<Argument> arguments = {{.name = "input",
                                      .help = "A photo, or - for standard input.",
                                      .positional = true,
                                      .required = true},
                                     threads_flag()};
  for (Argument& flag : flags_for(api::join({{&kJson}, api::comparison_options()}))) {
    arguments.push_back(std::move(flag));
  }
  return {"compare", "Measure several codecs and settings on one photo", arguments, run_compare};
}

}  // namespace tessera::service
