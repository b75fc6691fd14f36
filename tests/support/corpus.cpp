#include "tests/support/corpus.h"

#include <algorithm>
#include <cstdlib>
#include <fstream>

namespace tessera::testing {

namespace fs = std::filesystem;

fs::path corpus_path(const fs::path& relative) {
  const char* root = std::getenv("TESSERA_CORPUS");
  return (root != nullptr ? fs::path(root) : fs::path(TESSERA_SOURCE_DIR) / "../shared/images") /
         relative;
}

std::vector<fs::path> files_below(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files.push_back(entry.path());
  }
  std::ranges::sort(files);
  return files;
}

Bytes load_file(const fs::path& path) {
  Bytes bytes(fs::file_size(path));
  std::ifstream(path, std::ios::binary)
      .read(reinterpret_cast<char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
  return bytes;
}

}  // namespace tessera::testing
