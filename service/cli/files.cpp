#include "service/cli/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <random>
#include <system_error>

#include "codec/base/error.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

class File {
 public:
  File(const fs::path& path, int flags, std::string action, mode_t mode = 0666)
      : action_(std::move(action)) {
    const int stream = (flags & O_WRONLY) != 0 ? STDOUT_FILENO : STDIN_FILENO;
    descriptor_ =
        is_standard_stream(path) ? ::dup(stream) : ::open(path.c_str(), flags | O_CLOEXEC, mode);
    check(descriptor_);
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() { ::close(descriptor_); }

  Bytes read(size_t limit) const {
    struct stat status {};
    check(::fstat(descriptor_, &status));
    Bytes bytes(std::min(static_cast<size_t>(status.st_size) + 1, limit));
    size_t filled = 0;
    while (filled < limit) {
      if (filled == bytes.size()) bytes.resize(std::min(2 * filled + 65'536, limit));
      const size_t count = check(::read(descriptor_, &bytes[filled], bytes.size() - filled));
      if (count == 0) break;
      filled += count;
    }
    bytes.resize(filled);
    return bytes;
  }

  void write(ByteSpan bytes) const {
    while (!bytes.empty()) {
      bytes = bytes.subspan(check(::write(descriptor_, bytes.data(), bytes.size())));
    }
  }

  void flush_to_disk() const { check(::fsync(descriptor_)); }

 private:
  size_t check(ssize_t result) const {
    if (result < 0) throw std::system_error(errno, std::generic_category(), action_);
    return static_cast<size_t>(result);
  }

  std::string action_;
  int descriptor_;
};

}  // namespace

Bytes read_file(const fs::path& path, size_t limit) {
  return File(path, O_RDONLY, "Can't read " + path.string()).read(limit);
}

Bytes read_image_file(const fs::path& path) {
  Bytes bytes = read_file(path);
  if (bytes.empty()) throw damaged_image("The file is empty.");
  return bytes;
}

void write_atomically(const fs::path& path, ByteSpan bytes, const fs::path& as_private_as) {
  const std::string action = "Can't write " + path.string();
  std::error_code error;
  if (is_standard_stream(path) || fs::is_other(path, error)) {
    return File(path, O_WRONLY, action).write(bytes);
  }
  // A link is written through, not replaced: /dev/stdout is one.
  fs::path target = fs::is_symlink(path, error) ? fs::canonical(path, error) : path;
  if (target.empty()) target = path;
  fs::create_directories(target.parent_path(), error);  // opening says why, if this failed
  const fs::path temporary =
      target.parent_path() / (".tessera-" + std::to_string(std::random_device()()) + ".part");
  // The permissions of what isn't there, such as -, have every bit set.
  const auto shared = static_cast<mode_t>(fs::status(as_private_as, error).permissions()) & 0066;
  const File file(temporary, O_WRONLY | O_CREAT | O_EXCL, action, 0600 | shared);
  try {
    file.write(bytes);
    file.flush_to_disk();
    fs::rename(temporary, target, error);
    if (error) throw std::system_error(error, action);
  } catch (...) {
    fs::remove(temporary, error);
    throw;
  }
}

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
  return text;
}

}  // namespace tessera::service
