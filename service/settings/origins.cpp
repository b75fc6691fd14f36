#include "service/settings/origins.h"

#include <sstream>

#include "api/option.h"
#include "codec/base/error.h"

namespace tessera::service {
namespace {

bool is_made_of(std::string_view text, std::string_view marks) {
  const std::string allowed = "abcdefghijklmnopqrstuvwxyz0123456789" + std::string(marks);
  return !text.empty() && text.find_first_not_of(allowed) == std::string_view::npos;
}

std::string as_browsers_write(const std::string& written) {
  if (written == "*") return written;
  std::string origin = api::lower_case(written);
  if (origin.ends_with('/')) origin.pop_back();
  const size_t gap = origin.find("://");
  const std::string scheme = origin.substr(0, gap);
  if (gap == std::string::npos || !is_made_of(scheme, "+-.") ||
      !is_made_of(origin.substr(gap + 3), "-._:[]")) {
    throw invalid_option(
        "--cors-origin takes * or origins such as https://photos.example.com, each with its scheme "
        "and with no path or wildcard, not \"" +
        written + "\".");
  }
  if ((scheme == "http" && origin.ends_with(":80")) ||
      (scheme == "https" && origin.ends_with(":443"))) {
    origin.erase(origin.rfind(':'));
  }
  return origin;
}

}  // namespace

std::vector<std::string> parse_origins(std::string_view text) {
  std::vector<std::string> origins;
  for (const std::string_view part : api::split(text, ',')) {
    std::istringstream words{std::string(part)};
    for (std::string word; words >> word;) origins.push_back(as_browsers_write(word));
  }
  return origins;
}

}  // namespace tessera::service
