#include "service/cli/new_file.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <random>

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kTemporaryStart = ".tessera-";
constexpr std::string_view kTemporaryEnd = ".part";

fs::path temporary_beside(const fs::path& path) {
  std::string name(kTemporaryStart);
  name.append(std::to_string(std::random_device()())).append(kTemporaryEnd);
  return path.parent_path() / name;
}

int open_unnamed(const fs::path& folder, mode_t mode) {
  static const bool can_be_linked = ::access("/proc/self/fd", X_OK) == 0;
  if (!can_be_linked) return -1;
  return ::open(folder.empty() ? "." : folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
}

int rename_if_free(const fs::path& from, const fs::path& to) {
  const int result = ::renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE);
  if (result == 0 || errno == EEXIST) return result;
  // Network file systems lack that flag.
  if (!status_of(to)) return ::rename(from.c_str(), to.c_str());
  errno = EEXIST;
  return -1;
}

}  // namespace

NewFile::NewFile(fs::path path, mode_t mode) : path_(std::move(path)) {
  if (const int unnamed = open_unnamed(path_.parent_path(), mode); unnamed >= 0) {
    file_.emplace(unnamed, cant_write(path_));
  } else {
    temporary_ = temporary_beside(path_);
    file_.emplace(temporary_, O_WRONLY | O_CREAT | O_EXCL, cant_write(path_), mode);
  }
  ::flock(file_->descriptor(), LOCK_EX | LOCK_NB);  // shows another run that it isn't abandoned
}

NewFile::~NewFile() {
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void NewFile::publish(bool replace) {
  const std::string action = cant_write(path_);
  checked(::fsync(file().descriptor()), action);
  if (temporary_.empty()) {
    if (link_as(path_)) return;
    // Only a rename replaces a file in one step, and it needs a name to start from.
    if (!replace || errno != EEXIST) checked(-1, action);
    const fs::path temporary = temporary_beside(path_);
    if (!link_as(temporary)) checked(-1, action);
    temporary_ = temporary;
  }
  checked(replace ? ::rename(temporary_.c_str(), path_.c_str()) : rename_if_free(temporary_, path_),
          action);
  temporary_.clear();
}

bool NewFile::link_as(const fs::path& path) const {
  const std::string self = "/proc/self/fd/" + std::to_string(file().descriptor());
  return ::linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

bool is_temporary_name(std::string_view name) {
  if (!name.starts_with(kTemporaryStart)) return false;
  name.remove_prefix(kTemporaryStart.size());
  const size_t digits = name.find_first_not_of("0123456789");
  return digits > 0 && digits != name.npos && name.substr(digits) == kTemporaryEnd;
}

void remove_abandoned_files(const fs::path& folder) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path& path = entry->path();
    if (!is_temporary_name(path.filename().native())) continue;
    const int descriptor = ::open(path.c_str(), O_WRONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (descriptor < 0) continue;
    const File file(descriptor, cant_write(path));
    if (::flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) ::unlink(path.c_str());
  }
}

}  // namespace tessera::service
