#include "codec/isolation/nursery.h"

#include <sched.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <tuple>

#include "codec/isolation/child.h"
#include "codec/isolation/note.h"

namespace tessera::isolation {
namespace {

// A batch process has its usual share of the cores, but doesn't take one from whoever woke it.
void schedule_as(int policy) {
  const sched_param none = {};
  sched_setscheduler(0, policy, &none);
}

// NOLINTNEXTLINE(bugprone-exception-escape): a child must never go back to the nursery's loop.
[[noreturn]] void become_child(pid_t nursery, Ends ends, const Sandbox& sandbox,
                               const formats::Decoder& decoder) noexcept {
  checked(prctl(PR_SET_PDEATHSIG, SIGKILL), "prctl");
  if (getppid() != nursery) _exit(0);
  schedule_as(SCHED_OTHER);
  checked(dup2(ends.link.number(), kLinkDescriptor), "dup2");  // which closes the nursery's link
  checked(dup2(ends.lanes.number(), kLanesDescriptor), "dup2");
  ends.link = {};
  ends.lanes = {};
  Channel channel(Descriptor(kLinkDescriptor), std::move(ends.window));
  live_as_child(channel, Socket(Descriptor(kLanesDescriptor)), sandbox, decoder);
}

Note start_child(const Sandbox& sandbox, const formats::Decoder& decoder) {
  try {
    // The parent's first end takes the lowest free number, which is kLanesDescriptor.
    Ends parents;
    Ends childs;
    std::tie(parents.link, childs.link) = socket_pair(SOCK_STREAM);
    std::tie(parents.lanes, childs.lanes) = socket_pair(SOCK_STREAM);
    parents.window = make_window();
    const pid_t nursery = getpid();
    const pid_t child = checked(fork(), "fork");
    if (child > 0) return {Note::Kind::kStarted, child, std::move(parents)};
    childs.window = std::move(parents.window);
    parents = {};
    become_child(nursery, std::move(childs), sandbox, decoder);
  } catch (const std::system_error& failure) {
    return {Note::Kind::kFailed, failure.code().value()};
  }
}

// A child isn't reaped until now, so its number can't have passed to another process.
int end_child(pid_t child) {
  int status = 0;
  kill(child, SIGKILL);
  waitpid(child, &status, 0);
  return status;
}

// What is set up on first use, such as the choice of SIMD kernels, is then there in every child.
void warm_up() {
  const formats::DecodeSettings settings = {.limits = {}, .resize = ResizePlan{{1, 1}, {}}};
  formats::local_decoder().decode(as_bytes("P5 2 2 255\nwarm"), settings, Executor());
  try {
    formats::local_decoder().probe({}, {});
  } catch (const Error&) {
  }
}

void run_nursery(const formats::Decoder& decoder) {
  warm_up();
  const Sandbox sandbox;
  schedule_as(SCHED_BATCH);
  while (const std::optional<Note> note = receive_note(kLinkDescriptor)) {
    if (note->kind == Note::Kind::kStart) {
      send_note(kLinkDescriptor, start_child(sandbox, decoder));
      continue;
    }
    const int status = end_child(note->number);
    if (note->kind == Note::Kind::kExamine)
      send_note(kLinkDescriptor, {Note::Kind::kEnded, status});
  }
}

}  // namespace

void run_nursery_if_asked(int argc, char** argv, const formats::Decoder& decoder) {
  if (argc != 1 || std::string_view(argv[0]) != kNurseryName) return;
  prctl(PR_SET_NAME, kNurseryName);
  // Ctrl-C and systemd signal every process, and the server needs these until it has drained.
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) std::signal(signal, SIG_IGN);
  try {
    run_nursery(decoder);
  } catch (const std::system_error& failure) {
    // One that can't be set up says why in answer to the first kStart.
    try {
      send_note(kLinkDescriptor, {Note::Kind::kFailed, failure.code().value()});
      while (receive_note(kLinkDescriptor)) {
      }
    } catch (const std::system_error&) {
    }
  }
  _exit(0);  // and the kernel kills every child
}

}  // namespace tessera::isolation
