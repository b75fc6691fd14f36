#include "codec/isolation/child_supply.h"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <deque>

#include "codec/base/c_handle.h"
#include "codec/isolation/messages.h"
#include "codec/isolation/nursery.h"
#include "codec/isolation/sandbox.h"

namespace tessera::isolation {
namespace {

// One for a request's headers and one for its pixels.
constexpr int kWaitingChildren = 2;
// For the nursery to answer, or a child to get ready, on a machine that is short of everything.
constexpr timeval kPatience = {10, 0};

[[noreturn]] void fail(int cause, const char* what) {
  throw std::system_error(cause, std::generic_category(), what);
}

void set_patience(const Descriptor& socket) {
  for (const int wait : {SO_RCVTIMEO, SO_SNDTIMEO}) {
    checked(setsockopt(socket.number(), SOL_SOCKET, wait, &kPatience, sizeof kPatience),
            "setsockopt");
  }
}

// Only what the program needs to start and to pick its kernels, and two things that spare each
// child time: symbols that are bound already, and a heap on huge pages, since all of its pages are
// new.
std::vector<char*> nursery_environment() {
  constexpr std::array kKept = {
      "LD_LIBRARY_PATH=", "TESSERA_SIMD=", "ASAN_OPTIONS=", "TSAN_OPTIONS=", "UBSAN_OPTIONS="};
  std::vector<char*> kept = {const_cast<char*>("LD_BIND_NOW=1"),
                             const_cast<char*>("GLIBC_TUNABLES=glibc.malloc.hugetlb=1")};
  for (char** variable = environ; *variable != nullptr; ++variable) {
    const auto names = [&](const char* name) {
      return std::string_view(*variable).starts_with(name);
    };
    if (std::ranges::any_of(kKept, names)) kept.push_back(*variable);
  }
  kept.push_back(nullptr);
  return kept;
}

pid_t spawn_nursery(const Descriptor& link) {
#ifdef TESSERA_SANITIZED
  constexpr int kLastSilenced = STDOUT_FILENO;  // so that a sanitizer's report is seen
#else
  constexpr int kLastSilenced = STDERR_FILENO;
#endif
  posix_spawn_file_actions_t actions;
  int failure = posix_spawn_file_actions_init(&actions);
  if (failure != 0) fail(failure, "posix_spawn");
  const CHandle<posix_spawn_file_actions_t, posix_spawn_file_actions_destroy> owner(&actions);
  failure |= posix_spawn_file_actions_adddup2(&actions, link.number(), kLinkDescriptor);
  failure |= posix_spawn_file_actions_addclosefrom_np(&actions, kLinkDescriptor + 1);
  for (int standard = 0; standard <= kLastSilenced; ++standard) {
    failure |= posix_spawn_file_actions_addopen(&actions, standard, "/dev/null", O_RDWR, 0);
  }
  const std::array<char*, 2> arguments = {const_cast<char*>(kNurseryName), nullptr};
  pid_t pid = 0;
  // This path leads to the running program even after an upgrade has replaced its file.
  if (failure == 0) {
    failure = posix_spawn(&pid, "/proc/self/exe", &actions, nullptr, arguments.data(),
                          nursery_environment().data());
  }
  if (failure != 0) fail(failure, "starting /proc/self/exe");
  return pid;
}

// False if it died while it waited.
bool is_ready(const FreshChild& child) {
  if (child.ends.window.number() < 0) fail(EMFILE, "receiving a decoder");
  set_patience(child.ends.link);
  const auto next_byte = [&] {
    uint8_t byte = 0;
    ssize_t result = -1;
    do {
      result = recv(child.ends.link.number(), &byte, 1, 0);
    } while (result < 0 && errno == EINTR);
    return result == 1 ? byte : -1;
  };
  const int signal = next_byte();
  if (signal == static_cast<int>(Signal::kUnconfined)) fail(next_byte(), "entering seccomp");
  pollfd closed = {child.ends.link.number(), POLLRDHUP, 0};
  return signal == static_cast<int>(Signal::kReady) && poll(&closed, 1, 0) <= 0;
}

}  // namespace

// A nursery that fails to answer once is never asked again, as its answers would be out of step.
class NurseryLink {
 public:
  NurseryLink() {
    auto [ours, theirs] = socket_pair(SOCK_SEQPACKET);
    socket_ = std::move(ours);
    set_patience(socket_);
    pid_ = spawn_nursery(theirs);
    order(kWaitingChildren);
  }
  NurseryLink(const NurseryLink&) = delete;
  ~NurseryLink() {
    kill(pid_, SIGKILL);
    while (waitpid(pid_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }

  // A kStarted or a kFailed. Absent if the nursery has gone.
  std::optional<Note> next_child() {
    const std::lock_guard lock(mutex_);
    order(1);
    --ordered_;
    if (arrived_.empty()) return hear();
    Note note = std::move(arrived_.front());
    arrived_.pop_front();
    return note;
  }

  void end(int child) {
    const std::lock_guard lock(mutex_);
    tell({Note::Kind::kEnd, child});
    order(kWaitingChildren);  // only now, so that the fork doesn't compete with a short call
  }

  int examine(int child) {
    const std::lock_guard lock(mutex_);
    tell({Note::Kind::kExamine, child});
    order(kWaitingChildren);
    while (std::optional<Note> note = hear()) {
      if (note->kind == Note::Kind::kEnded) return note->number;
      arrived_.push_back(std::move(*note));
    }
    return SIGKILL;  // as the kernel did when the nursery went
  }

 private:
  void order(int least) {
    for (; ordered_ < least; ++ordered_) tell({Note::Kind::kStart});
  }

  void tell(const Note& note) {
    try {
      if (!gone_) send_note(socket_.number(), note);
    } catch (const std::system_error&) {
      give_up();
    }
  }

  std::optional<Note> hear() {
    try {
      if (auto note = gone_ ? std::nullopt : receive_note(socket_.number())) return note;
    } catch (const std::system_error&) {
    }
    give_up();
    return {};
  }

  void give_up() {
    gone_ = true;
    arrived_.clear();
    kill(pid_, SIGKILL);
  }

  Descriptor socket_;
  pid_t pid_ = 0;
  std::mutex mutex_;
  bool gone_ = false;
  int ordered_ = 0;           // and not yet taken
  std::deque<Note> arrived_;  // while waiting for something else
};

FreshChild::FreshChild(std::shared_ptr<NurseryLink> nursery, Note started)
    : ends(std::move(started.ends)), nursery_(std::move(nursery)), pid_(started.number) {}

FreshChild::~FreshChild() {
  if (nursery_) nursery_->end(pid_);
}

int FreshChild::examine() { return std::exchange(nursery_, nullptr)->examine(pid_); }

FreshChild ChildSupply::take() {
  const std::lock_guard lock(mutex_);
  // Enough to get past the waiting children and the nursery, if all of them have died.
  for (int attempt = 0; attempt < kWaitingChildren + 2; ++attempt) {
    if (!nursery_) nursery_ = std::make_shared<NurseryLink>();
    std::optional<Note> note = nursery_->next_child();
    if (!note) {
      nursery_.reset();
    } else if (note->kind == Note::Kind::kFailed) {
      fail(note->number, "preparing a decoder");
    } else if (FreshChild child(nursery_, std::move(*note)); is_ready(child)) {
      return child;
    }
  }
  fail(ECHILD, "starting a decoder");
}

}  // namespace tessera::isolation
