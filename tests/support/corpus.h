#pragma once

#include <filesystem>
#include <vector>

#include "codec/base/bytes.h"

namespace tessera::testing {

// A file or folder of the public test images: under $TESSERA_CORPUS, or else ../shared/images
// beside the checkout. A test that finds it absent must GTEST_SKIP().
std::filesystem::path corpus_path(const std::filesystem::path& relative);

// Every file below `folder`, sorted.
std::vector<std::filesystem::path> files_below(const std::filesystem::path& folder);

Bytes load_file(const std::filesystem::path& path);

}  // namespace tessera::testing
