#pragma once

#include "service/cli/source.h"
#include "service/cli/task_list.h"

namespace tessera::service {

// A name in the new tree for a source's result or copy, and whatever has that name already.
class Destination {
 public:
  Destination(const FileTask& task, std::string name, Source& source, const Conversion& conversion);

  const std::filesystem::path& path() const { return path_; }
  bool exists() const { return exists_; }
  size_t size() const { return status_ ? static_cast<size_t>(status_->st_size) : 0; }
  const std::optional<FileStatus>& status() const { return status_; }

  // Whether an earlier run made it from the source's present bytes by this recipe.
  bool is_finished(Fingerprint recipe);
  bool holds(ByteSpan bytes);
  bool holds_a_copy();

  // Whether it is the start of those bytes, as a write that was cut short would leave.
  bool starts(ByteSpan bytes) const;

  // Why it mustn't be replaced, or nothing. `upload` is the source's bytes, if they were read.
  std::string objection(ByteSpan upload, const Executor& executor);

  // These four do nothing in a dry run. `keep` brings the record, the time and the permissions of
  // a file that has the right bytes up to date.
  void keep(Fingerprint recipe);
  void write(ByteSpan bytes, Fingerprint recipe);
  void copy(Fingerprint recipe);
  void remove_if_a_recorded_copy();

 private:
  bool is_file() const { return status_ && S_ISREG(status_->st_mode); }
  Fingerprint contents();
  bool may_overwrite() const;
  bool is_unrecorded_result(ByteSpan upload, const Executor& executor) const;
  void create(mode_t mode, Fingerprint recipe, const std::function<Fingerprint(const File&)>& fill);

  const FileTask& task_;
  std::string name_;
  Source& source_;
  const Conversion& conversion_;
  std::filesystem::path path_;
  std::optional<FileStatus> status_;
  bool exists_;  // true also of a link to nothing
  std::optional<Record> record_;
  std::optional<Fingerprint> contents_;
};

}  // namespace tessera::service
