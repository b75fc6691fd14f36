#pragma once

#include <sys/stat.h>

#include <filesystem>
#include <optional>
#include <string>
#include <utility>

#include "codec/base/bytes.h"

// Failures are std::system_error. The path - is standard input or output.
namespace tessera::service {

inline bool is_standard_stream(const std::filesystem::path& path) { return path == "-"; }

using FileStatus = struct stat;

// Follows links. Absent if there is no such file, or it can't be reached.
std::optional<FileStatus> status_of(const std::filesystem::path& path);

// What all the names of one file share.
struct FileId : std::pair<dev_t, ino_t> {
  explicit FileId(const FileStatus& status) : pair(status.st_dev, status.st_ino) {}
};

// Absolute, with links followed as far as the path exists.
std::filesystem::path resolved(const std::filesystem::path& path);

// Whether `path` is `folder` or lies below it. Both are resolved already.
bool lies_within(const std::filesystem::path& path, const std::filesystem::path& folder);

std::string cant_read(const std::filesystem::path& path);
std::string cant_write(const std::filesystem::path& path);

// Passes on a system call's result, or throws its errno with `action` in front.
size_t checked(ssize_t result, const std::string& action);

// Whether the failure means that nothing more can be written, whichever file comes next.
bool is_disk_full(const std::exception& failure);

// An open file.
class File {
 public:
  File(int descriptor, std::string action);
  File(const std::filesystem::path& path, int flags, const std::string& action, mode_t mode = 0666);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  int descriptor() const { return descriptor_; }
  FileStatus status() const;

  // At most `limit` bytes from the current position, and fewer only at the end.
  Bytes read(size_t limit) const;
  void write(ByteSpan bytes) const;

 private:
  int descriptor_;
  std::string action_;
};

}  // namespace tessera::service
