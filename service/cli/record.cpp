#include "service/cli/record.h"

#include <fcntl.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <cstring>

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

constexpr const char* kAttribute = "user.tessera";

// Any bytes make an entry. A spoilt one does no harm, because its fingerprints match no file.
struct ListEntry {
  Fingerprint name;
  Record record;
};

uint64_t nanoseconds(timespec time) {
  return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + static_cast<uint64_t>(time.tv_nsec);
}

}  // namespace

Fingerprint input_stamp(const FileStatus& status) {
  return combined({output_stamp(status), nanoseconds(status.st_ctim)});
}

Fingerprint output_stamp(const FileStatus& status) {
  return combined({static_cast<uint64_t>(status.st_size), nanoseconds(status.st_mtim)});
}

bool attach_record(const File& file, const Record& record) {
  return ::fsetxattr(file.descriptor(), kAttribute, &record, sizeof record, 0) == 0;
}

bool attach_record(const fs::path& path, const Record& record) {
  return ::setxattr(path.c_str(), kAttribute, &record, sizeof record, 0) == 0;
}

Records::Records(fs::path folder) : folder_(std::move(folder)) {
  const fs::path path = folder_ / kListName;
  if (::access(path.c_str(), R_OK) != 0) return;
  const Bytes list = File(path, O_RDONLY, cant_read(path)).read(SIZE_MAX);
  for (size_t at = 0; at + sizeof(ListEntry) <= list.size(); at += sizeof(ListEntry)) {
    ListEntry entry{};
    std::memcpy(&entry, &list[at], sizeof entry);
    listed_[entry.name] = entry.record;
  }
}

std::optional<Record> Records::find(const std::string& name) const {
  Record record;
  if (::getxattr((folder_ / name).c_str(), kAttribute, &record, sizeof record) == sizeof record) {
    return record;
  }
  const auto found = listed_.find(fingerprint(name));
  return found == listed_.end() ? std::nullopt : std::optional(found->second);
}

void Records::add_to_list(const std::string& name, const Record& record) {
  const std::lock_guard lock(mutex_);
  const fs::path path = folder_ / kListName;
  const File list(path, O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW, cant_write(path));
  const off_t size = list.status().st_size;
  if (const off_t cut_off = size % off_t{sizeof(ListEntry)}; cut_off != 0) {
    checked(::ftruncate(list.descriptor(), size - cut_off), cant_write(path));
  }
  const ListEntry entry = {fingerprint(name), record};
  list.write({reinterpret_cast<const uint8_t*>(&entry), sizeof entry});
}

}  // namespace tessera::service
