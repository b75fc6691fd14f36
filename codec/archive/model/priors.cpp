#include "codec/archive/model/priors.h"

#include <cstring>
#include <memory>

#include "codec/container/fields.h"

namespace tessera::archive {

std::string_view priors_file();  // priors.bin, which the build embeds

void read_priors(ByteSpan file, Priors& priors) {
  container::ByteReader in(file);
  std::vector<int16_t> numbers(kPriorCount);
  for (int16_t& number : numbers) number = static_cast<int16_t>(in.integer(2));
  in.expect_end();
  std::memcpy(&priors, numbers.data(), kPriorCount * sizeof(int16_t));
}

Bytes write_priors(const Priors& priors) {
  std::vector<uint16_t> numbers(kPriorCount);
  std::memcpy(numbers.data(), &priors, kPriorCount * sizeof(int16_t));
  Bytes file;
  for (const uint16_t number : numbers) container::put_integer(file, number, 2);
  return file;
}

const Priors& released_priors() {
  static const std::unique_ptr<Priors> priors = [] {
    auto loaded = std::make_unique<Priors>();
    read_priors(as_bytes(priors_file()), *loaded);
    return loaded;
  }();
  return *priors;
}

}  // namespace tessera::archive
