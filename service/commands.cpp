#include "service/commands.h"

#include "service/serve.h"

namespace tessera::service {

std::vector<Command> commands() {
  return {
      serve_command(),
  };
}

}  // namespace tessera::service
