#include "service/cli/files.h"

#include <fcntl.h>

#include <algorithm>

#include "codec/base/error.h"
#include "service/cli/new_file.h"
#include "tessera/archive.h"

namespace tessera::service {

namespace fs = std::filesystem;

Bytes read_file(const fs::path& path, size_t limit) {
  return File(path, O_RDONLY, cant_read(path)).read(limit);
}

Bytes read_image_file(const fs::path& path) {
  Bytes bytes = read_file(path);
  if (bytes.empty()) throw damaged_image("The file is empty.");
  return bytes;
}

bool holds_an_archive(const fs::path& path) {
  constexpr size_t kHeaderBytes = 64;
  std::error_code error;
  try {
    return fs::is_regular_file(path, error) && is_archive(read_file(path, kHeaderBytes));
  } catch (const std::system_error&) {
    return false;
  }
}

void write_atomically(const fs::path& path, ByteSpan bytes, mode_t mode) {
  std::error_code error;
  if (is_standard_stream(path) || fs::is_other(path, error)) {
    return File(path, O_WRONLY, cant_write(path)).write(bytes);
  }
  // A link is written through, not replaced: /dev/stdout is one.
  fs::path target = fs::is_symlink(path, error) ? fs::canonical(path, error) : path;
  if (target.empty()) target = path;
  fs::create_directories(target.parent_path(), error);  // opening says why, if this failed
  NewFile output(target, mode);
  output.file().write(bytes);
  output.publish(/*replace=*/true);
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
  return text;
}

}  // namespace tessera::service
