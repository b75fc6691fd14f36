#pragma once

#include "service/settings/command.h"

// The routes of the same names, on files and folders.
namespace tessera::service {

Command compress_command();
Command decompress_command();

}  // namespace tessera::service
