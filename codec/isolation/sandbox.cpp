#include "codec/isolation/sandbox.h"

#include <linux/capability.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <ctime>
#include <fstream>

#include "codec/base/c_handle.h"
#include "codec/isolation/descriptor.h"

namespace tessera::isolation {
namespace {

// A sanitizer maps terabytes, and makes calls of its own.
#ifdef TESSERA_SANITIZED
constexpr bool kSanitized = true;
#else
constexpr bool kSanitized = false;
#endif

constexpr size_t kStackBytes = size_t{2} << 20;

struct Rule {
  uint32_t action;
  std::vector<const char*> calls;
  std::vector<scmp_arg_cmp> arguments = {};
};

scmp_arg_cmp is(unsigned argument, uint64_t value) { return {argument, SCMP_CMP_EQ, value, 0}; }

scmp_arg_cmp has_bits(unsigned argument, uint64_t mask, uint64_t value) {
  return {argument, SCMP_CMP_MASKED_EQ, mask, value};
}

// Any other call ends the child at once.
std::vector<Rule> rules() {
  constexpr uint32_t kAllow = SCMP_ACT_ALLOW;
  const scmp_arg_cmp not_code = has_bits(2, PROT_EXEC, 0);
  std::vector<Rule> all = {
      // Its links to the parent, and a library's complaints, which go nowhere.
      {kAllow, {"sendto", "recvfrom"}, {is(0, kLinkDescriptor)}},
      {kAllow, {"sendto", "recvfrom"}, {is(0, kLanesDescriptor)}},
      {kAllow, {"write", "writev"}, {is(0, STDERR_FILENO)}},
      // Memory of its own. With no capability, the cap can only be lowered.
      {kAllow, {"brk", "munmap", "mremap"}},
      {kAllow, {"mmap"}, {not_code, has_bits(3, MAP_SHARED | MAP_ANONYMOUS, MAP_ANONYMOUS)}},
      {kAllow, {"mprotect"}, {not_code}},
      {kAllow, {"madvise"}, {is(2, MADV_DONTNEED)}},
      {kAllow, {"madvise"}, {is(2, MADV_HUGEPAGE)}},
      {kAllow, {"prlimit64"}, {is(0, 0), is(1, RLIMIT_AS)}},
      // Threads, but no process. A filter can't see clone3's flags, and glibc falls back to clone.
      {kAllow, {"clone"}, {has_bits(0, CLONE_THREAD, CLONE_THREAD)}},
      {SCMP_ACT_ERRNO(ENOSYS), {"clone3"}},
      {kAllow, {"futex", "set_robust_list", "rseq", "sched_yield", "exit", "exit_group"}},
      {kAllow, {"rt_sigaction", "rt_sigprocmask", "rt_sigreturn", "restart_syscall"}},
      // What the C library may ask on a decoder's behalf.
      {kAllow, {"getpid", "gettid", "getrandom", "sysinfo", "sched_getaffinity"}},
      {kAllow, {"clock_gettime", "gettimeofday", "time"}},
      // abort() then ends with a fault, and so isn't taken for a forbidden call.
      {SCMP_ACT_ERRNO(EPERM), {"tgkill"}},
  };
  if (kSanitized) {
    all.push_back(
        {kAllow, {"madvise", "sigaltstack", "nanosleep", "clock_nanosleep", "prlimit64"}});
    // UBSan learns whether an address can be read by writing from it to a pipe.
    all.push_back({kAllow, {"pipe2", "write", "close"}});
  }
  return all;
}

void check_seccomp(int result, const char* call) {
  if (result < 0) throw std::system_error(-result, std::generic_category(), call);
}

Bytes compile_filter() {
  const CHandle<void, seccomp_release> filter(seccomp_init(SCMP_ACT_KILL_PROCESS));
  check_seccomp(filter ? 0 : -ENOSYS, "seccomp_init");
  check_seccomp(seccomp_attr_set(filter.get(), SCMP_FLTATR_ACT_BADARCH, SCMP_ACT_KILL_PROCESS),
                "seccomp_attr_set");
  for (const auto& [action, calls, arguments] : rules()) {
    for (const char* call : calls) {
      check_seccomp(seccomp_rule_add_array(filter.get(), action, seccomp_syscall_resolve_name(call),
                                           arguments.size(), arguments.data()),
                    call);
    }
  }
  const Descriptor file(checked(memfd_create("tessera-filter", MFD_CLOEXEC), "memfd_create"));
  check_seccomp(seccomp_export_bpf(filter.get(), file.number()), "seccomp_export_bpf");
  Bytes program(checked(lseek(file.number(), 0, SEEK_CUR), "lseek"));
  checked(pread(file.number(), program.data(), program.size(), 0), "pread");
  return program;
}

void limit(decltype(RLIMIT_AS) resource, rlim_t most) {
  rlimit limits{};
  checked(getrlimit(resource, &limits), "getrlimit");
  limits.rlim_cur = limits.rlim_max = std::min(most, limits.rlim_max);
  checked(setrlimit(resource, &limits), "setrlimit");
}

void give_up_privileges() {
  // If memory runs out after all, the kernel should pick a child and not the server.
  std::ofstream("/proc/self/oom_score_adj") << 1000;
  __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
  std::array<__user_cap_data_struct, _LINUX_CAPABILITY_U32S_3> none{};
  checked(syscall(SYS_capset, &header, none.data()), "capset");
  checked(prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L), "prctl");
  // A core dump would put someone's photo on the disk.
  limit(RLIMIT_CORE, 0);
  checked(prctl(PR_SET_DUMPABLE, 0L), "prctl");
}

void prepare_c_library() {
  constexpr int kLargestHeapBlock = 6 << 20;
  tzset();  // reads a file, and lcms2 dates the profiles that it makes
  // A second arena would reserve 64 MiB of the cap, and read files to learn about the machine.
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, kLargestHeapBlock);
  mallopt(M_TRIM_THRESHOLD, 2 * kLargestHeapBlock);
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

size_t mapped_bytes() {
  size_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  return checked(pages > 0 ? sysconf(_SC_PAGESIZE) : -1, "/proc/self/statm") * pages;
}

}  // namespace

Sandbox::Sandbox() : filter_(compile_filter()), mapped_bytes_(mapped_bytes()) {
  prepare_c_library();
  give_up_privileges();
}

void Sandbox::enter() const {
  const sock_fprog program = {static_cast<uint16_t>(filter_.size() / sizeof(sock_filter)),
                              reinterpret_cast<sock_filter*>(const_cast<uint8_t*>(filter_.data()))};
  checked(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program), "seccomp");
}

void Sandbox::cap_memory(size_t bytes, size_t threads) const {
  if (!kSanitized) limit(RLIMIT_AS, mapped_bytes_ + threads * kStackBytes + bytes);
}

}  // namespace tessera::isolation
