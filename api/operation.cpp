#include "api/operation.h"

namespace tessera::api {

std::span<const Operation> operations() {
  static const std::vector<Operation> all = {};
  return all;
}

}  // namespace tessera::api
