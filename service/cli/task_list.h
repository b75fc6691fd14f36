#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace tessera::service {

struct FileTask {
  std::filesystem::path input;
  std::filesystem::path output = {};
  bool optional = false;     // found in a folder and not named like an image, so it may be skipped
  std::string problem = {};  // why it can't be done
  bool folder_link = false;  // always skipped
};

// A task for each file among `inputs` and below the folders among them, but for what lies in
// `folder` itself. No two share an output, and no output is an input. `extension` is like ".jpg".
std::vector<FileTask> list_tasks(const std::vector<std::filesystem::path>& inputs,
                                 const std::filesystem::path& folder, const std::string& extension);

// In lower case, with its dot.
std::string extension_of(const std::filesystem::path& path);

}  // namespace tessera::service
