#include "service/cli/destination.h"

#include <unistd.h>

#include <algorithm>

#include "codec/lineage/lineage.h"
#include "service/cli/files.h"
#include "service/cli/new_file.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

// Whether `stored` is `time` as a file system keeps it: FAT to 2 s, exFAT to 10 ms, NTFS to 100 ns.
bool is_same_time(timespec stored, timespec time) {
  constexpr int64_t kSecond = 1'000'000'000;
  if (std::abs(stored.tv_sec - time.tv_sec) > 2) return false;
  const int64_t apart = (stored.tv_sec - time.tv_sec) * kSecond + stored.tv_nsec - time.tv_nsec;
  const int64_t step = stored.tv_nsec == 0                ? 2 * kSecond
                       : stored.tv_nsec % 10'000'000 == 0 ? 10'000'000
                       : stored.tv_nsec % 100 == 0        ? 100
                                                          : 1;
  return std::abs(apart) < step;
}

bool is_link(const fs::path& path) {
  std::error_code error;
  return fs::is_symlink(path, error);
}

}  // namespace

Destination::Destination(const FileTask& task, std::string name, Source& source,
                         const Conversion& conversion)
    : task_(task),
      name_(std::move(name)),
      source_(source),
      conversion_(conversion),
      path_(task.folder->path() / name_),
      status_(status_of(path_)),
      exists_(status_ || is_link(path_)),
      record_(is_file() ? task.folder->records().find(name_) : std::nullopt) {}

bool Destination::is_finished(Fingerprint recipe) {
  if (!status_ || !record_ || record_->recipe != recipe) return false;
  return source_.has_contents_of(*record_) &&
         (record_->output_stamp == output_stamp(*status_) || record_->output_bytes == contents());
}

bool Destination::holds(ByteSpan bytes) {
  return is_file() && size() == bytes.size() && contents() == fingerprint(bytes);
}

bool Destination::holds_a_copy() {
  if (record_ && record_->input_bytes == record_->output_bytes && is_finished(record_->recipe)) {
    return true;
  }
  return is_file() && size() == source_.size() && contents() == source_.contents();
}

bool Destination::starts(ByteSpan bytes) const {
  return is_file() && size() < bytes.size() &&
         std::ranges::equal(read_file(path_), bytes.first(size()));
}

std::string Destination::objection(ByteSpan upload, const Executor& executor) {
  if (!exists_) return "";
  const std::string name = path_.string();
  if (status_ && !is_file()) return name + " exists, and isn't a file.";
  if (may_overwrite() || (is_file() && size() == 0)) return "";
  std::string what = " exists, and isn't known to be this file's result.";
  if (record_) {
    const bool from_source = source_.is_named_by(*record_) || source_.has_contents_of(*record_);
    // A stamp is too little to go by before a file is destroyed.
    const bool intact = record_->output_bytes == contents();
    if (from_source && intact) return "";
    what = intact ? " was made from another file." : " has changed since Tessera wrote it.";
  } else if (is_unrecorded_result(upload, executor)) {
    return "";
  }
  const bool could_overwrite = !conversion_.overwrite && !task_.among_inputs;
  return name + what +
         (could_overwrite ? " Give --overwrite to replace it." : " Choose another output folder.");
}

void Destination::keep(Fingerprint recipe) {
  // What decompress would write may be somebody's original, and must not be marked as ours.
  if (conversion_.dry_run || !status_ || (!record_ && !conversion_.compresses())) return;
  const bool unmoved = record_ && record_->output_stamp == output_stamp(*status_);
  const Fingerprint bytes = unmoved && !contents_ ? record_->output_bytes : contents();
  if (record_ == source_.record(recipe, bytes, *status_)) return;
  copy_time(source_.status(), path_);
  ::chmod(path_.c_str(), status_->st_mode & (0700 | (source_.status().st_mode & 0077)));
  const Record record = source_.record(recipe, bytes, status_of(path_).value_or(*status_));
  if (!attach_record(path_, record)) task_.folder->records().add_to_list(name_, record);
}

void Destination::write(ByteSpan bytes, Fingerprint recipe) {
  create(as_private_as(source_.status()), recipe, [&](const File& file) {
    file.write(bytes);
    return fingerprint(bytes);
  });
}

void Destination::copy(Fingerprint recipe) {
  create(0600 | (source_.status().st_mode & 0777), recipe, [&](const File& file) {
    source_.know_contents(fingerprint_file(source_.path(), &file));
    return source_.contents();
  });
}

void Destination::remove_if_a_recorded_copy() {
  if (conversion_.dry_run || !record_ || !source_.is_named_by(*record_)) return;
  if (record_->input_bytes != contents() || source_.contents() != contents()) return;
  checked(::unlink(path_.c_str()), "Can't remove " + path_.string());
}

Fingerprint Destination::contents() {
  if (!contents_) contents_ = fingerprint_file(path_);
  return *contents_;
}

bool Destination::may_overwrite() const {
  // On a disk that ignores case, what is here may be the twin's result from this very run.
  const bool twins =
      task_.names.has_twin && record_ && record_->input_folder == task_.entry.parent->id;
  return conversion_.overwrite && !task_.among_inputs && !twins;
}

// Tessera 0.1 kept no records, and copying a tree can lose them.
bool Destination::is_unrecorded_result(ByteSpan upload, const Executor& executor) const {
  return conversion_.kind == Conversion::Kind::kCompress && !upload.empty() && status_ &&
         is_same_time(status_->st_mtim, source_.status().st_mtim) &&
         lineage::is_result_of(read_file(path_), upload, executor);
}

void Destination::create(mode_t mode, Fingerprint recipe,
                         const std::function<Fingerprint(const File&)>& fill) {
  if (conversion_.dry_run) return;
  task_.folder->make();
  NewFile output(path_, mode);
  const Fingerprint bytes = fill(output.file());
  copy_time(source_.status(), output.file());
  const Record record = source_.record(recipe, bytes, output.file().status());
  const bool attached = attach_record(output.file(), record);
  output.publish(/*replace=*/exists_);
  // A restored tree is to hold nothing but its own files.
  if (attached || conversion_.kind == Conversion::Kind::kRestore) return;
  task_.folder->records().add_to_list(name_, record);
}

}  // namespace tessera::service
