#pragma once

#include "service/settings/command.h"

namespace tessera::service {

// Reads what follows the program's name before the parser does, which knows no nearest word and
// would misread some slips: to it, -overwrite is -o verwrite. Throws invalid_option for an unknown
// command or flag, and returns the words in a form that the parser reads as they were meant.
std::vector<std::string> checked_words(std::vector<std::string> words,
                                       const std::vector<Command>& commands);

}  // namespace tessera::service
