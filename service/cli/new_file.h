#pragma once

#include "service/cli/file.h"

namespace tessera::service {

// A file that nobody sees until it is whole. Where the file system allows, it has no name until
// then, so that a killed process leaves nothing behind. Elsewhere it has a temporary one.
class NewFile {
 public:
  NewFile(std::filesystem::path path, mode_t mode);
  ~NewFile();

  const File& file() const { return *file_; }

  // Flushes it to the disk and gives it its name. Without `replace`, a name that exists is an
  // error.
  void publish(bool replace);

 private:
  bool link_as(const std::filesystem::path& path) const;

  std::filesystem::path path_;
  std::filesystem::path temporary_;  // empty while it has no such name
  std::optional<File> file_;
};

bool is_temporary_name(std::string_view name);

// Removes the temporary files that killed runs left in the folder, and spares those being written.
void remove_abandoned_files(const std::filesystem::path& folder);

// The permissions for what is made from a file: its owner may read and write it, and nobody else
// may do more than with that file.
inline mode_t as_private_as(const FileStatus& status) { return 0600 | (status.st_mode & 0066); }

}  // namespace tessera::service
