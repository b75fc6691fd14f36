#pragma once

#include <string_view>
#include <vector>

namespace tessera::service {

struct WebFile {
  std::string_view name;
  std::string_view content;
};

// The files of service/web, which the build copies into the binary.
const std::vector<WebFile>& web_files();

}  // namespace tessera::service
