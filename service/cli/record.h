#pragma once

#include <mutex>
#include <unordered_map>

#include "service/cli/fingerprint.h"

namespace tessera::service {

// How a file came to be written. It lets a later run see that the work is done, and tell a file
// that it may replace from one that it mustn't. It is small enough to fit in an ext4 inode.
struct Record {
  Fingerprint input_folder = 0;
  Fingerprint input_name = 0;
  Fingerprint input_stamp = 0;
  Fingerprint input_bytes = 0;
  Fingerprint recipe = 0;  // the command and its options
  Fingerprint output_stamp = 0;
  Fingerprint output_bytes = 0;

  bool operator==(const Record&) const = default;
};

// While a file's stamp stays the same, it needn't be read again. An input's includes the time of
// its last change of any kind, since editors can put the modification time back.
Fingerprint input_stamp(const FileStatus& status);
Fingerprint output_stamp(const FileStatus& status);

// Stores a record in a file's extended attributes. Returns whether the file system took it.
bool attach_record(const File& file, const Record& record);
bool attach_record(const std::filesystem::path& path, const Record& record);

// The records of one folder's files. Those that can't be attached, as on exFAT, are appended to a
// hidden list in the folder. Any thread may call.
class Records {
 public:
  static constexpr std::string_view kListName = ".tessera-records";

  explicit Records(std::filesystem::path folder);

  // Doesn't see what has been listed since this was made.
  std::optional<Record> find(const std::string& name) const;
  void add_to_list(const std::string& name, const Record& record);

 private:
  std::filesystem::path folder_;
  std::unordered_map<Fingerprint, Record> listed_;  // by the file's name
  std::mutex mutex_;
};

}  // namespace tessera::service
