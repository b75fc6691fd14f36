#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>

#include "codec/base/error.h"
#include "codec/base/simd_limit.h"
#include "service/cli/files.h"
#include "service/cli/slips.h"
#include "service/commands.h"
#include "tessera/isolation.h"

namespace tessera::service {
namespace {

constexpr int kFailure = 1;
constexpr int kUsageError = 2;

CLI::Option* add_argument(CLI::App& parser, const Argument& argument) {
  std::string names = (argument.positional ? "" : "--") + argument.name;
  if (!argument.aliases.empty()) names += "," + argument.aliases;
  if (argument.kind == Argument::Kind::kBoolean) {
    return parser.add_flag(names)->description(argument.help);
  }
  CLI::Option* option = parser.add_option(names)->description(argument.help);
  if (argument.kind == Argument::Kind::kList) {
    option->expected(1, -1)->allow_extra_args();
  } else {
    option->take_last();
  }
  return option->type_name(argument.value_name)->required(argument.required);
}

void add_command(CLI::App& program, const Command& command, Arguments& arguments) {
  CLI::App* parser = program.add_subcommand(command.name, command.help);
  for (const Argument& argument : command.arguments) {
    std::vector<std::string>& values = arguments.given[argument.name];
    add_argument(*parser, argument)
        ->envname(argument.environment)
        ->each([&values](const std::string& value) { values.push_back(value); });
  }
}

int run(int argc, char** argv) {
  CLI::App program("Tessera compresses photos, as a service or from the command line.", "tessera");
  program.set_version_flag("--version", "tessera " TESSERA_VERSION);
  program.require_subcommand(0, 1);
  program.get_formatter()->column_width(36);
  const std::vector<Command> all = commands();
  Arguments arguments;
  for (const Command& command : all) add_command(program, command, arguments);
  const auto words = checked_words({argv + std::min(argc, 1), argv + argc}, all);
  try {
    program.parse(std::vector(words.rbegin(), words.rend()));  // it reads from the back
  } catch (const CLI::ParseError& error) {
    return program.exit(error) == 0 ? 0 : kUsageError;
  }
  for (const Command& command : all) {
    if (program.got_subcommand(command.name)) return command.run(arguments);
  }
  std::cerr << program.help();
  return kUsageError;
}

}  // namespace
}  // namespace tessera::service

int main(int argc, char** argv) {
  using namespace tessera;
  try {
    limit_simd_from_environment();
    serve_decoders_if_asked(argc, argv);
    return service::run(argc, argv);
  } catch (const std::exception& failure) {
    std::cerr << "tessera: " << service::printable(failure.what()) << '\n';
    const auto* error = dynamic_cast<const Error*>(&failure);
    const bool misused = error != nullptr && error->kind() == ErrorKind::kInvalidArgument;
    return misused ? service::kUsageError : service::kFailure;
  }
}
