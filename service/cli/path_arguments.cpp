#include "service/cli/path_arguments.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "service/cli/option_flags.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

constexpr auto kQuiet = api::boolean_option("quiet", "false", "Print only errors.");

fs::path typed_path(const std::string& text) {
  if (text == "/dev/stdout") return "-";  // so that nothing else is printed there
  // A shell leaves the ~ alone in --output=~/small and between quotes.
  const char* home = std::getenv("HOME");
  const bool from_home = (text == "~" || text.starts_with("~/")) && !status_of("~");
  return from_home && home != nullptr ? home + text.substr(1) : text;
}

// In `--verify false` the value would pass for a file, and the flag would mean true.
void refuse_stray_boolean(const std::string& name) {
  constexpr std::array<std::string_view, 8> kWords = {"true", "false", "yes", "no",
                                                      "on",   "off",   "1",   "0"};
  if (std::ranges::count(kWords, api::lower_case(name)) == 0 || status_of(name)) return;
  throw invalid_option("There is no file '" + name +
                       "'. Join a boolean flag to its value, as in --verify=false.");
}

}  // namespace

Argument inputs_argument(std::string help) {
  return {.name = "inputs",
          .help = std::move(help),
          .kind = Argument::Kind::kList,
          .positional = true,
          .required = true};
}

std::vector<fs::path> inputs_from(const Arguments& arguments) {
  std::vector<fs::path> inputs;
  for (const std::string& name : arguments.values("inputs")) {
    if (name.empty()) throw invalid_option("An input's name is empty.");
    refuse_stray_boolean(name);
    inputs.push_back(typed_path(name));
  }
  return inputs;
}

fs::path path_from(const Arguments& arguments, const std::string& flag) {
  const std::optional<std::string> text = arguments.value(flag);
  if (!text) return {};
  // In `-o --quiet` the next flag would pass for the path.
  if (text->empty() || (text->starts_with("--") && !status_of(*text))) {
    throw invalid_option("--" + flag + " needs a path after it.");
  }
  return typed_path(*text);
}

std::vector<Argument> run_flags() {
  return {threads_flag(),
          flags_for({&kQuiet}).front(),
          {.name = "report",
           .help = "Write a line of JSON for each file here, or with - to standard output.",
           .value_name = "FILE"}};
}

AccountSettings account_settings_from(const Arguments& arguments) {
  return {.quiet = is_on(arguments, kQuiet), .report = path_from(arguments, "report")};
}

}  // namespace tessera::service
