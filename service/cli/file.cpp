#include "service/cli/file.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

int open_path(const fs::path& path, int flags, mode_t mode) {
  if (!is_standard_stream(path)) return ::open(path.c_str(), flags | O_CLOEXEC, mode);
  return ::dup((flags & O_WRONLY) != 0 ? STDOUT_FILENO : STDIN_FILENO);
}

}  // namespace

std::optional<FileStatus> status_of(const fs::path& path) {
  FileStatus status{};
  return ::stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

fs::path resolved(const fs::path& path) {
  std::error_code error;
  const fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) return path;
  return result.has_filename() ? result : result.parent_path();
}

bool lies_within(const fs::path& path, const fs::path& folder) {
  return std::ranges::mismatch(folder, path).in1 == folder.end();
}

std::string cant_read(const fs::path& path) { return "Can't read " + path.string(); }
std::string cant_write(const fs::path& path) { return "Can't write " + path.string(); }

size_t checked(ssize_t result, const std::string& action) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), action);
  return static_cast<size_t>(result);
}

bool is_disk_full(const std::exception& failure) {
  const auto* error = dynamic_cast<const std::system_error*>(&failure);
  const int code = error != nullptr ? error->code().value() : 0;
  if (code != EFBIG) return code == ENOSPC || code == EDQUOT;
  // Unless the process has a limit, this is one file too large for the disk, as a video is for FAT.
  rlimit limit{};
  return ::getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

File::File(int descriptor, std::string action)
    : descriptor_(static_cast<int>(checked(descriptor, action))), action_(std::move(action)) {}

File::File(const fs::path& path, int flags, const std::string& action, mode_t mode)
    : descriptor_(static_cast<int>(checked(open_path(path, flags, mode), action))),
      action_(action) {}

File::~File() { ::close(descriptor_); }

FileStatus File::status() const {
  FileStatus status{};
  checked(::fstat(descriptor_, &status), action_);
  return status;
}

Bytes File::read(size_t limit) const {
  Bytes bytes(std::min(static_cast<size_t>(status().st_size) + 1, limit));
  size_t filled = 0;
  while (filled < limit) {
    if (filled == bytes.size()) bytes.resize(std::min(2 * filled + 65'536, limit));
    const size_t count =
        checked(::read(descriptor_, &bytes[filled], bytes.size() - filled), action_);
    if (count == 0) break;
    filled += count;
  }
  bytes.resize(filled);
  return bytes;
}

void File::write(ByteSpan bytes) const {
  while (!bytes.empty()) {
    bytes = bytes.subspan(checked(::write(descriptor_, bytes.data(), bytes.size()), action_));
  }
}

}  // namespace tessera::service
