#pragma once

#include <memory>
#include <mutex>

#include "service/cli/record.h"

namespace tessera::service {

// A folder of the new tree. The tasks that write in it or below it share it, so it is destroyed
// when the last of them has finished.
class OutputFolder {
 public:
  // `model` is the input folder that it mirrors, if there is one.
  OutputFolder(std::shared_ptr<OutputFolder> parent, const std::filesystem::path& path,
               const std::optional<FileStatus>& model);
  ~OutputFolder();

  const std::filesystem::path& path() const { return path_; }
  Records& records() { return records_; }

  // Makes it and those above it, unless they exist, each as private as its model.
  void make();

  // It gets its model's modification time at the end.
  void keep_time() { keeps_time_ = true; }

 private:
  std::shared_ptr<OutputFolder> parent_;
  std::filesystem::path path_;
  std::optional<FileStatus> model_;
  Records records_;
  std::mutex mutex_;
  bool made_ = false;
  bool keeps_time_ = false;
};

// Gives a file the modification time of `model`, where the file system allows. Galleries date a
// picture by it when there is no EXIF.
void copy_time(const FileStatus& model, const std::filesystem::path& path);
void copy_time(const FileStatus& model, const File& file);

}  // namespace tessera::service
