#include "service/cli/file_commands.h"

#include <algorithm>
#include <array>
#include <cstdio>

#include "api/compress.h"
#include "api/decompress.h"
#include "codec/base/thread_pool.h"
#include "service/cli/batch.h"
#include "service/cli/files.h"
#include "service/cli/option_flags.h"
#include "service/system/resources.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

std::vector<Argument> arguments_for(const api::Operation& operation) {
  std::vector<Argument> arguments = {
      {.name = "inputs",
       .help = "Files or folders, or - for standard input.",
       .kind = Argument::Kind::kList,
       .positional = true,
       .required = true},
      {.name = "output",
       .help = "The file or folder to write, or - for standard output.",
       .required = true,
       .aliases = "-o",
       .value_name = "PATH"},
      {.name = "threads", .help = "Default: one for each core.", .value_name = "N"},
      {.name = "quiet", .help = "Print only errors.", .kind = Argument::Kind::kBoolean}};
  for (Argument& flag : flags_for(operation.options())) arguments.push_back(std::move(flag));
  return arguments;
}

std::string lower_value(const Arguments& arguments, const std::string& name,
                        const std::string& otherwise) {
  return api::lower_case(arguments.value(name).value_or(otherwise));
}

bool is_folder(const fs::path& path) {
  std::error_code error;
  return !is_standard_stream(path) && (!path.has_filename() || fs::is_directory(path, error));
}

void convert_file(const fs::path& input, const fs::path& output, const BatchSettings& settings) {
  const fs::path source = is_standard_stream(input) ? "/dev/stdin" : input;
  if (std::error_code error; fs::equivalent(source, output, error)) {
    throw invalid_option("The result would replace the input. Choose another output.");
  }
  const Bytes upload = read_image_file(input);
  const api::Job job =
      settings.operation.prepare({settings.parameters, upload, {}, settings.threads});
  ThreadPool pool(settings.threads);
  const api::Reply reply = job.run(Executor(&pool), 0);
  write_atomically(output, reply.body, input);
  if (settings.quiet) return;
  for (const Warning& warning : reply.warnings) {
    std::fprintf(stderr, "warning: %s\n", printable(warning.detail).c_str());
  }
  if (reply.report.empty()) return;
  std::fprintf(is_standard_stream(output) ? stderr : stdout, "%s\n", reply.report.c_str());
}

// In `--verify false` the value would pass for a file, and the flag would mean true.
void refuse_stray_booleans(const std::vector<std::string>& names) {
  constexpr std::array<std::string_view, 6> kWords = {"true", "false", "yes", "no", "1", "0"};
  for (const std::string& name : names) {
    std::error_code error;
    if (std::ranges::count(kWords, api::lower_case(name)) == 0 || fs::exists(name, error)) continue;
    throw invalid_option("There is no file '" + name +
                         "'. Join a boolean flag to its value, as in --verify=false.");
  }
}

// `extension` is for results written to a folder.
int run(const api::Operation& operation, const Arguments& arguments, const std::string& extension) {
  constexpr auto kQuiet = api::boolean_option("quiet", "false", "");
  const BatchSettings settings = {
      operation, parameters_from(arguments, operation.options()),
      arguments.number("threads", 1, 1024).value_or(available_cpus()), available_memory() / 2,
      api::Options(parameters_from(arguments, {&kQuiet}), {&kQuiet}).get(kQuiet)};
  operation.check_options(settings.parameters);

  const std::vector<std::string> names = arguments.values("inputs");
  refuse_stray_booleans(names);
  const std::vector<fs::path> inputs(names.begin(), names.end());
  const fs::path output = arguments.value("output").value_or("");
  if (output.empty()) throw invalid_option("--output needs a file or a folder.");
  if (inputs.size() == 1 && !is_folder(inputs[0]) && !is_folder(output)) {
    convert_file(inputs[0], output, settings);
    return 0;
  }
  if (is_standard_stream(output) || std::ranges::any_of(inputs, is_standard_stream)) {
    throw invalid_option("- stands for one file, so it can't go with folders or several inputs.");
  }
  if (std::error_code error; fs::exists(output, error) && !is_folder(output)) {
    throw invalid_option("--output must be a folder for a folder or several inputs.");
  }
  return run_batch(list_tasks(inputs, output, extension), settings) ? 0 : 1;
}

int run_compress(const Arguments& arguments) {
  const std::string response = lower_value(arguments, "response", "stream");
  const char* stream = lower_value(arguments, "codec", "jpeg") == "jpeg" ? ".jpg" : ".tsr";
  return run(api::compress_operation(), arguments, response == "stream" ? stream : "." + response);
}

int run_decompress(Arguments arguments) {
  const std::string named = extension_of(arguments.value("output").value_or(""));
  if (!arguments.value("format") && (named == ".pnm" || named == ".ppm" || named == ".pgm")) {
    arguments.given["format"] = {"pnm"};
  }
  return run(api::decompress_operation(), arguments, "." + lower_value(arguments, "format", "png"));
}

}  // namespace

Command compress_command() {
  return {"compress", "Compress photos, or whole folders of them",
          arguments_for(api::compress_operation()), run_compress};
}

Command decompress_command() {
  return {"decompress", "Decode what compress writes to PNG or PNM",
          arguments_for(api::decompress_operation()), run_decompress};
}

}  // namespace tessera::service
