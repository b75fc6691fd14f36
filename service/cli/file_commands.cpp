#include "service/cli/file_commands.h"

#include <algorithm>
#include <csignal>

#include "api/compress.h"
#include "api/decompress.h"
#include "service/cli/batch.h"
#include "service/cli/file_types.h"
#include "service/cli/one_file.h"
#include "service/cli/option_flags.h"
#include "service/cli/output_format.h"
#include "service/cli/path_arguments.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

constexpr auto kOverwrite = api::boolean_option(
    "overwrite", "false", "In a folder, also replace files that were made from something else.");
constexpr auto kDryRun = api::boolean_option(
    "dry_run", "false", "Write no images, and estimate the saving from a sample.");
constexpr auto kCopyOthers = api::boolean_option(
    "copy_others", "false", "Copy whatever isn't converted, so that the new tree is complete.");

std::vector<Argument> arguments_for(const api::Operation& operation) {
  std::vector<Argument> arguments = {
      inputs_argument("Files or folders, or - for standard input."),
      {.name = "output",
       .help = "The file or folder to write, or - for standard output.",
       .required = true,
       .aliases = "-o",
       .value_name = "PATH"}};
  for (const auto& flags : {run_flags(), flags_for({&kOverwrite, &kDryRun, &kCopyOthers}),
                            flags_for(operation.options())}) {
    arguments.insert(arguments.end(), flags.begin(), flags.end());
  }
  return arguments;
}

bool names_a_folder(const fs::path& path) {
  std::error_code error;
  return !is_standard_stream(path) && (!path.has_filename() || fs::is_directory(path, error));
}

void check_output_folder(const std::vector<fs::path>& inputs, const fs::path& output) {
  if (is_standard_stream(output) || std::ranges::any_of(inputs, is_standard_stream)) {
    throw invalid_option("- stands for one file, so it can't go with folders or several inputs.");
  }
  const auto status = status_of(resolved(output));
  if (status && !S_ISDIR(status->st_mode)) {
    throw invalid_option("--output must be a folder for a folder or several inputs.");
  }
  // A name with a space that wasn't quoted arrives as several inputs.
  if (!status && inputs.size() > 1 && named_like_an_image(output)) {
    throw invalid_option("There are " + std::to_string(inputs.size()) +
                         " inputs, but the output is named like one image. Put quotes around a "
                         "name that has spaces, or end the output's name with / to make a folder.");
  }
}

int run(Conversion::Kind kind, const api::Operation& operation, const Arguments& arguments) {
  Conversion conversion = {.kind = kind,
                           .operation = operation,
                           .parameters = parameters_from(arguments, operation.options()),
                           .threads = threads_from(arguments),
                           .copy_others = is_on(arguments, kCopyOthers),
                           .overwrite = is_on(arguments, kOverwrite),
                           .dry_run = is_on(arguments, kDryRun)};
  // Each value alone: whether they go together depends on the format, which is still to be chosen.
  static_cast<void>(api::Options(conversion.parameters, operation.options()));
  const AccountSettings settings = account_settings_from(arguments);
  const std::vector<fs::path> inputs = inputs_from(arguments);
  const fs::path output = path_from(arguments, "output");
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on the size of files shows as a failed write

  if (inputs.size() == 1 && !names_a_folder(inputs[0]) && !names_a_folder(output)) {
    if (conversion.copy_others && (is_standard_stream(inputs[0]) || status_of(inputs[0]))) {
      throw invalid_option("--copy-others needs a folder as the output. End its name with /.");
    }
    convert_file(inputs[0], output, conversion, settings);
    return 0;
  }
  check_output_folder(inputs, output);
  choose_for_folder(conversion);
  conversion.weigh_options();
  return run_batch(inputs, output, conversion, settings) ? 0 : 1;
}

Command command(const char* help, Conversion::Kind kind, const api::Operation& operation) {
  return {std::string(operation.name), help, arguments_for(operation),
          [=](const Arguments& arguments) { return run(kind, operation, arguments); }};
}

}  // namespace

Command compress_command() {
  return command("Compress photos, or whole folders of them", Conversion::Kind::kCompress,
                 api::compress_operation());
}

Command decompress_command() {
  return command("Restore archives, or decode images to PNG or PNM", Conversion::Kind::kDecompress,
                 api::decompress_operation());
}

}  // namespace tessera::service
