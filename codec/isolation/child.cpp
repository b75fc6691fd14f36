#include "codec/isolation/child.h"

#include <unistd.h>

#include "codec/isolation/lanes.h"
#include "codec/isolation/messages.h"
#include "codec/isolation/paged_file.h"
#include "codec/isolation/row_outlet.h"

namespace tessera::isolation {
namespace {

void say(const Channel& channel, Signal signal) { channel.send_byte(static_cast<uint8_t>(signal)); }

// Then it waits to be killed. Exiting would take the core that the parent is about to wake on.
[[noreturn]] void finish(Channel& channel) {
  try {
    channel.flush();
    for (;;) channel.receive_byte();
  } catch (const SocketClosed&) {
  }
  _exit(0);
}

[[noreturn]] void answer(Channel& channel, ByteSpan file, const auto& value) {
  write_answer(channel, file, value);
  finish(channel);
}

[[noreturn]] void decode(Channel& channel, const Call& call, BorrowedPool& pool,
                         const formats::Decoder& decoder) {
  Buffer<uint8_t> copy(call.paged ? 0 : call.file_bytes);
  if (!call.paged) channel.take(copy.span());
  const ByteSpan file = call.paged ? page_file_from(channel, call.file_bytes) : copy.span();
  formats::DecodeSettings settings = call.settings;
  settings.outlet = outlet_through(channel);
  const formats::Picture picture = decoder.decode(file, settings, Executor(&pool));
  pool.return_lanes();
  answer(channel, file, picture);
}

[[noreturn]] void read_headers(Channel& channel, const Call& call,
                               const formats::Decoder& decoder) {
  const ByteSpan file = page_file_from(channel, call.file_bytes);
  if (call.job == Job::kProbe) answer(channel, file, decoder.probe(file, call.settings.limits));
  answer(channel, file, decoder.read_metadata(file, call.settings.limits));
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape): with no parent left to tell, any end will do.
void live_as_child(Channel& channel, const Socket& lanes, const Sandbox& sandbox,
                   const formats::Decoder& decoder) noexcept {
  try {
    sandbox.enter();
  } catch (const std::system_error& failure) {
    say(channel, Signal::kUnconfined);
    channel.send_byte(failure.code().value());
    finish(channel);
  }
  std::optional<BorrowedPool> pool;
  try {
    say(channel, Signal::kReady);
    const Call call = read_call(channel);
    sandbox.cap_memory(call.file_bytes + call.memory_bytes, call.threads);
    if (call.job != Job::kDecode) read_headers(channel, call, decoder);
    decode(channel, call, pool.emplace(call.threads, channel, lanes), decoder);
  } catch (const Error& error) {
    write_error(channel, error);
  } catch (const SocketClosed&) {
    _exit(0);
  } catch (const std::bad_alloc&) {
    say(channel, Signal::kOutOfMemory);
  } catch (const std::exception& other) {
    write_error(channel, {ErrorKind::kInternal, "internal_error",
                          std::string("This is a fault in Tessera: ") + other.what()});
  }
  finish(channel);
}

}  // namespace tessera::isolation
