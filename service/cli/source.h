#pragma once

#include "service/cli/input_tree.h"
#include "service/cli/record.h"

namespace tessera::service {

// An input file, as it was before it was read.
class Source {
 public:
  // Throws if it isn't there.
  explicit Source(const Entry& entry);

  const std::filesystem::path& path() const { return path_; }
  const FileStatus& status() const { return status_; }
  size_t size() const { return static_cast<size_t>(status_.st_size); }

  // Of its bytes. Reads the file if they aren't known yet.
  Fingerprint contents();
  void know_contents(Fingerprint contents) { contents_ = contents; }

  // Whether the record was made from a file of this name in this folder.
  bool is_named_by(const Record& record) const;
  // Whether it was made from these bytes, wherever they lay.
  bool has_contents_of(const Record& record);

  Record record(Fingerprint recipe, Fingerprint output_bytes, const FileStatus& output);

 private:
  std::filesystem::path path_;
  Fingerprint folder_;
  Fingerprint name_;
  FileStatus status_{};
  std::optional<Fingerprint> contents_;
};

}  // namespace tessera::service
