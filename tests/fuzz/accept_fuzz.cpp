#include <algorithm>
#include <array>

#include "api/accept.h"
#include "tests/fuzz/fuzz_target.h"

// An input is an Accept header.
namespace tessera::fuzz::accept {

std::vector<Bytes> seeds() {
  std::vector<Bytes> inputs;
  for (const std::string_view text : {"image/avif,image/webp;q=0.9,image/*;q=0.5,*/*;q=0",
                                      R"(image/png ; a="b\",c" ; Q=1.000, image/jpeg;q=0)"}) {
    inputs.emplace_back(text.begin(), text.end());
  }
  return inputs;
}

void parse(ByteSpan input) {
  constexpr std::array<std::string_view, 4> kAll = {"avif", "jpeg", "png", "webp"};
  std::vector<std::string> codecs = api::codecs_accepted_by(as_text(input));
  std::ranges::sort(codecs);
  require(std::ranges::equal(codecs, kAll), "any header puts the four formats in some order");
}

const FuzzTarget kTarget("accept", seeds, parse);

}  // namespace tessera::fuzz::accept
