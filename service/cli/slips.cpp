#include "service/cli/slips.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <span>

#include "api/option.h"
#include "api/spelling.h"
#include "codec/base/error.h"
#include "service/cli/file.h"

namespace tessera::service {
namespace {

using Habit = std::pair<std::string_view, std::string_view>;

// What other programs call our commands and flags.
constexpr std::array<Habit, 10> kCommandHabits = {{{"convert", "compress"},
                                                   {"resize", "compress"},
                                                   {"archive", "compress --codec archive"},
                                                   {"restore", "decompress"},
                                                   {"extract", "decompress"},
                                                   {"check", "verify"},
                                                   {"info", "probe"},
                                                   {"identify", "probe"},
                                                   {"v", "--version"},
                                                   {"?", "--help"}}};
constexpr std::array<Habit, 8> kFlagHabits = {{{"f", "overwrite"},
                                               {"force", "overwrite"},
                                               {"n", "dry-run"},
                                               {"j", "threads"},
                                               {"jobs", "threads"},
                                               {"resize", "width"},
                                               {"silent", "quiet"},
                                               {"p", "port"}}};

std::string_view meaning_of(std::span<const Habit> habits, std::string_view word) {
  const auto found = std::ranges::find(habits, word, &Habit::first);
  return found == habits.end() ? "" : found->second;
}

// Web pages and word processors turn hyphens into dashes and minus signs.
std::string_view without_dashes(std::string_view word) {
  for (size_t before = SIZE_MAX; word.size() < before;) {
    before = word.size();
    for (const std::string_view dash : {"-", "\u2010", "\u2011", "\u2013", "\u2014", "\u2212"}) {
      if (word.starts_with(dash)) word.remove_prefix(dash.size());
    }
  }
  return word;
}

std::string replaced(std::string text, char from, char to) {
  std::ranges::replace(text, from, to);
  return text;
}

const Argument* flag_written(std::string_view written, const Command& command) {
  const std::string lower = api::lower_case(written);
  const auto found = std::ranges::find_if(command.arguments, [&](const Argument& flag) {
    return !flag.positional &&
           (lower == "--" + flag.name ||
            (!lower.empty() && std::ranges::count(api::split(flag.aliases, ','), lower) > 0));
  });
  return found == command.arguments.end() ? nullptr : &*found;
}

// `name` has no dashes in front. Gives the likes of "max-bytes" and "metadata=strip".
std::optional<std::string> likely_flag(const std::string& name, const Command& command) {
  for (const std::string_view same : {std::string_view(name), meaning_of(kFlagHabits, name)}) {
    if (const Argument* flag = flag_written("--" + std::string(same), command)) return flag->name;
  }
  if (const Argument* flag =
          name.starts_with("no-") ? flag_written("--" + name.substr(3), command) : nullptr) {
    if (flag->kind == Argument::Kind::kBoolean) return flag->name + "=false";
  }
  // As options, the flags also get the hints that a query would.
  std::vector<std::string> names;
  names.reserve(command.arguments.size());
  std::vector<api::Option> options = {{"help", api::OptionType::kBoolean, "", ""}};
  for (const Argument& flag : command.arguments) {
    if (flag.positional) continue;
    const bool chooses = flag.value_name.find('|') != std::string::npos;
    options.push_back({names.emplace_back(replaced(flag.name, '-', '_')),
                       chooses ? api::OptionType::kChoice : api::OptionType::kText, "", "", 0, 0,
                       flag.value_name});
  }
  api::OptionList known(options.size());
  std::ranges::transform(options, known.begin(), [](const api::Option& option) { return &option; });
  const auto likely = api::likely_option(name, known);
  return likely ? std::optional(replaced(*likely, '_', '-')) : std::nullopt;
}

Error unknown_flag(std::string_view written, const Command& command) {
  const std::string name = api::lower_case(without_dashes(written));
  std::string advice = "'tessera " + command.name + " --help' lists them all.";
  if (status_of(written)) {
    advice = "Put ./ in front of a file's name that starts with a dash.";
  } else if (flag_written("--copy-others", command) != nullptr &&
             (name == "r" || name == "recursive" || name == "resume")) {
    advice = "Leave it out: a run over a folder always takes in its subfolders, and resumes.";
  } else if (const auto likely = likely_flag(name, command)) {
    advice = "Did you mean --" + *likely + "?";
  }
  return invalid_option(command.name + " has no flag " + api::in_quotes(written) + ". " + advice);
}

const Command& command_written(const std::string& written, const std::vector<Command>& commands) {
  std::vector<std::string_view> names;
  for (const Command& command : commands) {
    if (command.name == api::lower_case(written)) return command;
    names.push_back(command.name);
  }
  const std::string listed = "The commands are " + api::in_words(names, " and ") + ".";
  names.insert(names.end(), {"--help", "--version"});
  const std::string_view habit =
      meaning_of(kCommandHabits, api::lower_case(without_dashes(written)));
  const std::string hint = habit.empty() ? api::did_you_mean(written, names)
                                         : " Did you mean " + std::string(habit) + "?";
  const bool is_flag = written.starts_with('-') && hint.empty();
  throw invalid_option((is_flag ? "A command must come before " : "There is no command ") +
                       api::in_quotes(written) + ". " + listed + hint);
}

bool starts_with_digit(std::string_view word) {
  return !word.empty() && std::isdigit(static_cast<unsigned char>(word[0])) != 0;
}

// Returns whether the next word is this one's value.
bool check_flag(std::string& word, std::string_view next, const Command& command) {
  const std::string written = word.substr(0, word.find('='));
  if (word == "-h" && starts_with_digit(next)) {
    throw invalid_option("-h asks for help, and takes no number. Did you mean --height?");
  }
  if (word == "-h" || word == "--help") return false;
  if (const Argument* flag = flag_written(written, command)) {
    const bool has_value = written != word;
    // The parser would take the next word for the value, so --output=$UNSET would name a photo.
    if (word == written + "=" && flag->kind != Argument::Kind::kBoolean) {
      throw invalid_option("--" + flag->name + " needs a value after its = sign.");
    }
    word.replace(0, written.size(), "--" + flag->name);  // or -o=out would write to =out
    return !has_value && flag->kind != Argument::Kind::kBoolean;
  }
  const bool is_short_with_value = flag_written(word.substr(0, 2), command) != nullptr &&
                                   flag_written("-" + written, command) == nullptr;
  if (!is_short_with_value) throw unknown_flag(written, command);
  return false;
}

void check_positional(const std::string& word, const Command& command) {
  const std::string written = word.substr(0, word.find('='));
  const std::string name(without_dashes(written));
  const bool like_a_flag = (name != written || written != word) && !status_of(word) &&
                           (flag_written("--" + name, command) != nullptr ||
                            flag_written("-" + name, command) != nullptr);
  if (!like_a_flag) return;
  throw invalid_option("There is no file " + api::in_quotes(word) + ". Did you mean " +
                       (name.size() == 1 ? "-" : "--") + name + word.substr(written.size()) +
                       ", with plain hyphens in front?");
}

// The parser takes [a,b] for a list, and gives meanings of its own to the others.
void shield_path(std::string& word) {
  const bool is_list = word.starts_with('[') && word.ends_with(']');
  if (is_list || word == "{}" || word == "++" || word == "%%") word.insert(0, "./");
}

}  // namespace

std::vector<std::string> checked_words(std::vector<std::string> words,
                                       const std::vector<Command>& commands) {
  // A script with Windows line ends leaves a carriage return on the last word.
  if (!words.empty() && words.back().ends_with('\r')) words.back().pop_back();
  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (words.empty() || words[0] == "-h" || words[0] == "--help" || words[0] == "--version") {
    return words;
  }
  const Command& command = command_written(words[0], commands);
  words[0] = command.name;
  bool flags_ended = false;
  for (size_t i = 1; i < words.size(); ++i) {
    std::string& word = words[i];
    if (word == "--") {
      flags_ended = true;
    } else if (flags_ended || word.size() < 2 || word[0] != '-') {
      check_positional(word, command);
      shield_path(word);
    } else if (check_flag(word, i + 1 < words.size() ? words[i + 1] : "", command)) {
      ++i;
    }
  }
  return words;
}

}  // namespace tessera::service
