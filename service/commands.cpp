#include "service/commands.h"

namespace tessera::service {

std::vector<Command> commands() { return {}; }

}  // namespace tessera::service
