// Loaded into the program with LD_PRELOAD, to show it disks and deaths that a test can't arrange:
//   FAULT_KILL_AT=N   SIGKILL just before the Nth call that changes the disk
//   FAULT_ROOM=N      the disk is full after N bytes
//   FAULT_PLAIN_DISK  no extended attributes and no unnamed files, as on exFAT

#include <dlfcn.h>
#include <linux/fcntl.h>
#include <sys/types.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>

// The C library's own headers would declare the functions below in ways that differ by version.
extern "C" int raise(int);

namespace {

constexpr int kSigKill = 9;
constexpr int kStandardError = 2;

long number_from(const char* variable) {
  const char* text = std::getenv(variable);
  return text != nullptr ? std::strtol(text, nullptr, 10) : 0;
}

bool is_plain_disk() { return number_from("FAULT_PLAIN_DISK") != 0; }

int fail(int code) {
  errno = code;
  return -1;
}

template <typename Result, typename... Arguments>
Result call(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

std::atomic<long> changes;
std::atomic<long> bytes_written;

template <typename Result = int, typename... Arguments>
Result change(const char* name, Arguments... arguments) {
  if (++changes == number_from("FAULT_KILL_AT")) raise(kSigKill);
  return call<Result>(name, arguments...);
}

}  // namespace

extern "C" {

int open(const char* path, int flags, mode_t mode) {
  if ((flags & O_TMPFILE) == O_TMPFILE && is_plain_disk()) return fail(EOPNOTSUPP);
  return call<int>("open", path, flags, mode);
}

ssize_t write(int file, const void* data, size_t size) {
  if (file <= kStandardError) return call<ssize_t>("write", file, data, size);
  const long room = number_from("FAULT_ROOM");
  if (room > 0 && (bytes_written += static_cast<long>(size)) > room) return fail(ENOSPC);
  return change<ssize_t>("write", file, data, size);
}

int fsetxattr(int file, const char* name, const void* value, size_t size, int flags) {
  return is_plain_disk() ? fail(EOPNOTSUPP) : change("fsetxattr", file, name, value, size, flags);
}

int setxattr(const char* path, const char* name, const void* value, size_t size, int flags) {
  return is_plain_disk() ? fail(EOPNOTSUPP) : change("setxattr", path, name, value, size, flags);
}

int fsync(int file) { return change("fsync", file); }
int mkdir(const char* path, mode_t mode) { return change("mkdir", path, mode); }
int rename(const char* from, const char* to) { return change("rename", from, to); }

int renameat2(int from_folder, const char* from, int to_folder, const char* to, unsigned flags) {
  return change("renameat2", from_folder, from, to_folder, to, flags);
}

int linkat(int from_folder, const char* from, int to_folder, const char* to, int flags) {
  return change("linkat", from_folder, from, to_folder, to, flags);
}
}
