#include "service/cli/option_flags.h"

#include <algorithm>

#include "service/system/resources.h"

namespace tessera::service {
namespace {

std::string flag_name(const api::Option& option) {
  std::string name(option.name);
  std::ranges::replace(name, '_', '-');
  return name;
}

std::string value_name(const api::Option& option) {
  switch (option.type) {
    case api::OptionType::kBoolean:
      return "";
    case api::OptionType::kChoice:
      return std::string(option.form);
    case api::OptionType::kText:
      return "TEXT";
    default:
      return "N";
  }
}

std::string help_for(const api::Option& option) {
  std::string help(option.help);
  if (option.type != api::OptionType::kBoolean && option.type != api::OptionType::kChoice) {
    help += " Takes " + api::describe_values(option) + ".";
  }
  if (!option.default_value.empty()) help.append(" Default: ").append(option.default_value) += '.';
  return help;
}

}  // namespace

std::vector<Argument> flags_for(const api::OptionList& options) {
  std::vector<Argument> flags;
  for (const api::Option* option : options) {
    Argument& flag = flags.emplace_back(Argument{flag_name(*option), help_for(*option)});
    if (option->type == api::OptionType::kBoolean) flag.kind = Argument::Kind::kBoolean;
    if (flag.name != option->name) flag.aliases = "--" + std::string(option->name);
    if (!option->alias.empty()) {
      flag.aliases.append(flag.aliases.empty() ? "--" : ",--").append(option->alias);
    }
    flag.value_name = value_name(*option);
  }
  return flags;
}

api::Parameters parameters_from(const Arguments& arguments, const api::OptionList& options) {
  api::Parameters parameters;
  for (const api::Option* option : options) {
    for (std::string& value : arguments.values(flag_name(*option))) {
      parameters.emplace_back(option->name, std::move(value));
    }
  }
  return parameters;
}

bool is_on(const Arguments& arguments, const api::OptionOf<bool>& flag) {
  return api::Options(parameters_from(arguments, {&flag}), {&flag}).get(flag);
}

Argument threads_flag() {
  return {.name = "threads", .help = "Default: one for each core.", .value_name = "N"};
}

size_t threads_from(const Arguments& arguments) {
  return arguments.number("threads", 1, 1024).value_or(available_cpus());
}

}  // namespace tessera::service
