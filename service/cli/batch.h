#pragma once

#include "api/operation.h"
#include "service/cli/task_list.h"

namespace tessera::service {

struct BatchSettings {
  api::Operation operation;
  api::Parameters parameters;
  size_t threads = 1;
  size_t memory_bytes = 0;  // for all files in progress; a larger one runs alone
  bool quiet = false;
};

// Works through the tasks in parallel, going on past failures. Returns whether there were none.
bool run_batch(const std::vector<FileTask>& tasks, const BatchSettings& settings);

}  // namespace tessera::service
