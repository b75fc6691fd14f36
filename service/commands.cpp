#include "service/commands.h"

#include "service/cli/compare_command.h"
#include "service/cli/file_commands.h"
#include "service/cli/probe_command.h"
#include "service/cli/score_command.h"
#include "service/cli/verify_command.h"
#include "service/serve.h"

namespace tessera::service {

std::vector<Command> commands() {
  return {
      serve_command(),   compress_command(), decompress_command(), verify_command(),
      compare_command(), score_command(),    probe_command(),
  };
}

}  // namespace tessera::service
