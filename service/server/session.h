#pragma once

#include "service/server/connection.h"
#include "service/server/state.h"

namespace tessera::service {

// Answers a connection's requests, one after another, until either side is done with it.
Task<> run_session(ServerState& server, Connection& connection, bool over_limit);

}  // namespace tessera::service
