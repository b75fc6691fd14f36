#include "api/operation.h"

#include "api/compare.h"
#include "api/compress.h"
#include "api/decompress.h"
#include "api/inspect.h"
#include "api/probe.h"
#include "api/renditions.h"
#include "api/score.h"

namespace tessera::api {

std::span<const Operation> operations() {
  static const std::vector<Operation> all = {
      compress_operation(), decompress_operation(), renditions_operation(), compare_operation(),
      inspect_operation(),  score_operation(),      probe_operation(),
  };
  return all;
}

}  // namespace tessera::api
