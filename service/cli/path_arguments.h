#pragma once

#include "api/option.h"
#include "service/cli/account.h"
#include "service/settings/command.h"

// The arguments that the commands on files and folders share.
namespace tessera::service {

Argument inputs_argument(std::string help);
std::vector<std::filesystem::path> inputs_from(const Arguments& arguments);

// Empty if the flag wasn't given.
std::filesystem::path path_from(const Arguments& arguments, const std::string& flag);

// --threads, --quiet and --report.
std::vector<Argument> run_flags();
AccountSettings account_settings_from(const Arguments& arguments);

}  // namespace tessera::service
