#include "service/http/target.h"

#include <charconv>

#include "service/http/text.h"

namespace tessera::service {
namespace {

std::string percent_decode(std::string_view text) {
  std::string decoded;
  for (size_t i = 0; i < text.size(); ++i) {
    uint8_t byte = 0;
    const char* digits = text.data() + i + 1;
    if (text[i] == '%' && i + 2 < text.size() &&
        std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
      decoded += static_cast<char>(byte);
      i += 2;
    } else {
      decoded += text[i] == '+' ? ' ' : text[i];
    }
  }
  return decoded;
}

}  // namespace

std::string_view path_of(std::string_view target) {
  std::string_view path = take_until(target, "?");
  if (path.starts_with('/') || path.find("://") == std::string_view::npos) return path;
  take_until(path, "://");
  const size_t slash = path.find('/');
  return slash == std::string_view::npos ? "/" : path.substr(slash);
}

bool is_host_and_port(std::string_view text) {
  const bool bracketed = text.starts_with('[');
  if (bracketed && text.find(']') == std::string_view::npos) return false;
  const std::string_view host = bracketed ? take_until(text, "]").substr(1) : take_until(text, ":");
  if (bracketed && !take_until(text, ":").empty()) return false;
  const auto fits_host = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("-._~%!$&'()*+,;=:").find(c) != std::string_view::npos;
  };
  return std::ranges::all_of(host, fits_host) &&
         text.find_first_not_of("0123456789") == std::string_view::npos;
}

api::Parameters query_of(std::string_view target) {
  api::Parameters parameters;
  take_until(target, "?");
  while (!target.empty()) {
    std::string_view pair = take_until(target, "&");
    if (pair.empty()) continue;
    const std::string_view name = take_until(pair, "=");
    parameters.emplace_back(percent_decode(name), percent_decode(pair));
  }
  return parameters;
}

}  // namespace tessera::service
