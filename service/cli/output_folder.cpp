#include "service/cli/output_folder.h"

#include <fcntl.h>

#include <array>

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

std::array<timespec, 2> times_from(const FileStatus& model) {
  return {timespec{0, UTIME_OMIT}, model.st_mtim};
}

}  // namespace

OutputFolder::OutputFolder(std::shared_ptr<OutputFolder> parent, const fs::path& path,
                           const std::optional<FileStatus>& model)
    : parent_(std::move(parent)), path_(path), model_(model), records_(path) {}

OutputFolder::~OutputFolder() {
  if (keeps_time_ && model_) copy_time(*model_, path_);
}

void OutputFolder::make() {
  const std::lock_guard lock(mutex_);
  if (made_) return;
  const std::string action = "Can't make the folder " + path_.string();
  std::error_code error;
  if (parent_) {
    parent_->make();
  } else {
    fs::create_directories(resolved(path_).parent_path(), error);  // mkdir says why, if this failed
  }
  const mode_t mode = model_ ? 0700 | (model_->st_mode & 0077) : 0777;
  if (!fs::is_directory(path_, error)) checked(::mkdir(path_.c_str(), mode), action);
  made_ = true;
}

void copy_time(const FileStatus& model, const fs::path& path) {
  ::utimensat(AT_FDCWD, path.c_str(), times_from(model).data(), 0);
}

void copy_time(const FileStatus& model, const File& file) {
  ::futimens(file.descriptor(), times_from(model).data());
}

}  // namespace tessera::service
