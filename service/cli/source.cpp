#include "service/cli/source.h"

namespace tessera::service {

Source::Source(const Entry& entry)
    : path_(entry.path()), folder_(entry.parent->id), name_(fingerprint(entry.name)) {
  const std::string action = cant_read(path_);
  checked(::stat(path_.c_str(), &status_), action);
}

Fingerprint Source::contents() {
  if (!contents_) contents_ = fingerprint_file(path_);
  return *contents_;
}

bool Source::is_named_by(const Record& record) const {
  return record.input_folder == folder_ && record.input_name == name_;
}

bool Source::has_contents_of(const Record& record) {
  if (!contents_ && !S_ISREG(status_.st_mode)) return false;  // a pipe can be read only once
  if (!contents_ && is_named_by(record) && record.input_stamp == input_stamp(status_)) {
    contents_ = record.input_bytes;
  }
  return contents() == record.input_bytes;
}

Record Source::record(Fingerprint recipe, Fingerprint output_bytes, const FileStatus& output) {
  return {folder_,     name_, input_stamp(status_), contents(), recipe, output_stamp(output),
          output_bytes};
}

}  // namespace tessera::service
