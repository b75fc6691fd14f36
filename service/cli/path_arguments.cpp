#include "service/cli/path_arguments.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "api/spelling.h"
#include "service/cli/option_flags.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

constexpr auto kQuiet = api::boolean_option("quiet", "false", "Print only errors.");

// Pasting leaves blanks around a path, but a name on the disk may really start or end with one.
std::string unpadded(const std::string& text) {
  const std::string_view core = api::trimmed(text);
  if (core.empty() || core.size() == text.size() || status_of(text)) return text;
  const bool starts_so = status_of(text.substr(0, text.find('/'))).has_value();
  return starts_so ? std::string(text.data(), core.data() + core.size()) : std::string(core);
}

fs::path typed_path(const std::string& typed) {
  const std::string text = unpadded(typed);
  if (text == "/dev/stdout") return "-";  // so that nothing else is printed there
  // A shell leaves the ~ alone in --output=~/small and between quotes.
  const char* home = std::getenv("HOME");
  const bool from_home = (text == "~" || text.starts_with("~/")) && !status_of("~");
  return from_home && home != nullptr ? home + text.substr(1) : text;
}

// In lower case, with * for each accented Latin letter. Keyboards give é as one character, and
// macOS stores it as e and an accent.
std::string outline_of(std::string_view name) {
  std::string outline;
  for (size_t i = 0; i < name.size(); ++i) {
    const auto lead = static_cast<unsigned char>(name[i]);
    const bool is_accent = (lead == 0xCC || lead == 0xCD) && !outline.empty();
    const bool is_accented = is_accent || (lead >= 0xC3 && lead <= 0xC7);
    if (is_accent) outline.pop_back();
    outline += is_accented ? '*' : name[i];
    if (is_accented) ++i;
  }
  return api::lower_case(outline);
}

void point_out_a_look_alike(const fs::path& input) {
  if (is_standard_stream(input) || status_of(input)) return;
  const fs::path path = input.has_filename() ? input : input.parent_path();
  const std::string outline = outline_of(path.filename().native());
  std::error_code error;
  for (fs::directory_iterator found(resolved(path).parent_path(), error), end;
       !error && found != end; found.increment(error)) {
    const fs::path name = found->path().filename();
    if (name == path.filename() || outline_of(name.native()) != outline) continue;
    throw std::runtime_error(cant_read(input) + ": No such file or directory. Did you mean " +
                             (path.parent_path() / name).string() +
                             "? Its capitals differ, or its accents, or the way they are stored.");
  }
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
  if (inputs.size() == 1) point_out_a_look_alike(inputs[0]);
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
