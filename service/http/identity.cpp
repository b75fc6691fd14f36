#include "service/http/identity.h"

#include <algorithm>
#include <random>

#include "service/http/text.h"

namespace tessera::service {
namespace {

constexpr size_t kLongestRequestId = 128;
constexpr size_t kRandomIdDigits = 24;

std::string random_id() {
  thread_local std::mt19937_64 generator = [] {
    std::random_device device;
    std::seed_seq seed{device(), device(), device(), device()};
    return std::mt19937_64(seed);
  }();
  std::string id(kRandomIdDigits, '0');
  for (char& digit : id) digit = "0123456789abcdef"[generator() % 16];
  return id;
}

}  // namespace

bool bears_key(std::string_view authorization, std::string_view key) {
  if (!equals_ignoring_case(take_until(authorization, " "), "Bearer")) return false;
  const std::string_view offered = trim_blanks(authorization);
  // Volatile, so that the compiler can't leave the loop at the first difference.
  volatile size_t difference = offered.size() ^ key.size();
  for (size_t i = 0; i < offered.size(); ++i) {
    difference = difference | static_cast<unsigned char>(offered[i] ^ key[i % key.size()]);
  }
  return difference == 0;
}

std::string choose_request_id(std::string_view offered) {
  const bool usable =
      !offered.empty() && offered.size() <= kLongestRequestId &&
      std::all_of(offered.begin(), offered.end(), [](char c) { return c >= ' ' && c <= '~'; });
  return usable ? std::string(offered) : random_id();
}

}  // namespace tessera::service
