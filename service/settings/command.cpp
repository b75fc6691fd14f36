#include "service/settings/command.h"

#include <charconv>

#include "api/byte_count.h"
#include "api/spelling.h"
#include "codec/base/error.h"

namespace tessera::service {

std::optional<std::string> Arguments::value(const std::string& name) const {
  const std::vector<std::string> all = values(name);
  return all.empty() ? std::nullopt : std::optional(all.back());
}

std::vector<std::string> Arguments::values(const std::string& name) const {
  const auto found = given.find(name);
  return found == given.end() ? std::vector<std::string>() : found->second;
}

std::optional<uint64_t> Arguments::number(const std::string& name, uint64_t least,
                                          uint64_t most) const {
  const std::optional<std::string> text = value(name);
  if (!text) return std::nullopt;
  uint64_t number = 0;
  const std::string_view digits = api::trimmed(*text);
  const char* end = digits.data() + digits.size();
  const auto [stop, failure] = std::from_chars(digits.data(), end, number);
  if (failure != std::errc() || stop != end || number < least || number > most) {
    throw invalid_option("--" + name + " takes a whole number from " + std::to_string(least) +
                         " to " + std::to_string(most) + ", not \"" + *text + "\".");
  }
  return number;
}

std::optional<uint64_t> Arguments::bytes(const std::string& name, uint64_t bare_unit,
                                         uint64_t least, uint64_t most) const {
  const std::optional<std::string> text = value(name);
  if (!text) return std::nullopt;
  const std::optional<uint64_t> count = api::parse_byte_count(*text, bare_unit);
  if (!count || *count < least || *count > most) {
    throw invalid_option("--" + name + " takes a size from " + api::describe_bytes(least) + " to " +
                         api::describe_bytes(most) + ", not " + api::in_quotes(*text) +
                         ". Give a unit, such as kB, MB, KiB or MiB; with none, 1 means " +
                         api::describe_bytes(bare_unit) + ".");
  }
  return count;
}

}  // namespace tessera::service
