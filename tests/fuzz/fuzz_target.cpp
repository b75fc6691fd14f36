#include "tests/fuzz/fuzz_target.h"

#include <stdexcept>

#include "codec/base/error.h"

namespace tessera::fuzz {
namespace {

std::vector<const FuzzTarget*>& registry() {
  static std::vector<const FuzzTarget*> targets;
  return targets;
}

}  // namespace

FuzzTarget::FuzzTarget(std::string_view target_name, std::vector<Bytes> (*make_seeds)(),
                       void (*parse_input)(ByteSpan))
    : name(target_name), seeds(make_seeds), parse(parse_input) {
  registry().push_back(this);
}

bool FuzzTarget::accepts(ByteSpan input) const {
  try {
    parse(input);
    return true;
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kInternal) throw;
    return false;
  }
}

const std::vector<const FuzzTarget*>& all_targets() { return registry(); }

void require(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

}  // namespace tessera::fuzz
