#include "codec/isolation/confined_decoder.h"

#include <sys/wait.h>

#include <algorithm>
#include <csignal>

#include "codec/formats/identify.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/tiff/plain_strips.h"
#include "codec/isolation/lanes.h"
#include "codec/isolation/paged_file.h"
#include "codec/isolation/row_outlet.h"

namespace tessera::isolation {
namespace {

using Clock = std::chrono::steady_clock;

constexpr size_t kMiB = size_t{1} << 20;
// A child's own pages, its page tables and the window's slots.
constexpr size_t kChildBytes = 3 * kMiB;
// The cap counts addresses, and estimates count only the pages that are touched.
constexpr size_t kUntouchedBytes = 32 * kMiB;
// For metadata that is inflated from a few bytes.
constexpr size_t kHeaderBytes = 128 * kMiB;
constexpr size_t kLargestCopy = 16 * kMiB;
// No reader goes through a file's headers this many times. Small tiles that are stored out of order
// cost far more, since each brings a whole piece with it.
constexpr size_t kMostHeaderPasses = 16;
constexpr size_t kMostDecodingPasses = 512;

// The readers of PNM and plain TIFF are wholly ours. So is a JPEG's for most files, and its
// coefficients are needed here in any case.
bool stays_local(ByteSpan file) {
  const formats::Format format = formats::identify(file);
  return format == formats::Format::kJpeg || format == formats::Format::kPnm ||
         (format == formats::Format::kTiff && formats::tiff::PlainStrips::find(file));
}

// These readers go through a file on one thread, so the child needn't have a copy of a large one.
bool is_decoded_in_pieces(ByteSpan file) {
  const formats::Format format = formats::identify(file);
  return file.size() > kLargestCopy &&
         (format == formats::Format::kPng || format == formats::Format::kTiff);
}

size_t outgoing_band_bytes(const formats::PhotoInfo& info) {
  if (!formats::is_low_band(info.band_rows, info.size)) return 0;
  return Size{info.size.width, info.band_rows}.pixels() *
         SampleFormat{3, false, info.bits}.pixel_bytes();
}

struct ChildFailed {
  std::string_view cause;
  std::string what;
};

ChildFailed death_of(int status) {
  const int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  if (signal == SIGSYS) return {"forbidden_call", "made a forbidden system call"};
  if (signal == SIGKILL) return {"killed", "was killed"};
  return {"crashed", signal != 0 ? "crashed (signal " + std::to_string(signal) + ")" : "gave up"};
}

// Serves the child's wishes until its answer is next. Throws the Error that it gives instead.
void await_answer(Channel& channel, const Socket& lanes, PieceServer pieces, RowReceiver rows,
                  const Executor& executor) {
  const auto signal_after_errands = [&] {
    for (;;) {
      const auto signal = static_cast<Signal>(channel.receive_byte());
      if (signal != Signal::kWantsPieces && signal != Signal::kHasRows) return signal;
      channel.run_errand([&](Errand errand) {
        signal == Signal::kWantsPieces ? pieces.serve(errand) : rows.receive(errand);
      });
    }
  };
  switch (lend_until_signal(signal_after_errands, lanes, executor)) {
    case Signal::kValue:
      return;
    case Signal::kError:
      throw read_error(channel);
    case Signal::kOutOfMemory:
      throw ChildFailed{"memory", "needed more memory than its headers call for"};
    default:
      throw FalseReply("a signal out of place");
  }
}

}  // namespace

ConfinedDecoder::ConfinedDecoder(IsolationSettings settings) : settings_(std::move(settings)) {
  take_child();
}

formats::PhotoInfo ConfinedDecoder::probe(ByteSpan file, const ImageLimits& limits) const {
  if (stays_local(file)) return formats::local_decoder().probe(file, limits);
  const Call call = header_call(Job::kProbe, file, limits);
  formats::PhotoInfo info;
  ask(call, file, [&](Source& source) { info = read_info(source, file, call); });
  info.decoder_bytes += (is_decoded_in_pieces(file) ? kFrames * kFrameBytes : file.size()) +
                        outgoing_band_bytes(info) + kChildBytes;
  return info;
}

formats::Metadata ConfinedDecoder::read_metadata(ByteSpan file, const ImageLimits& limits) const {
  if (stays_local(file)) return formats::local_decoder().read_metadata(file, limits);
  const Call call = header_call(Job::kReadMetadata, file, limits);
  formats::Metadata found;
  ask(call, file, [&](Source& source) { found = isolation::read_metadata(source, file, call); });
  return found;
}

formats::Picture ConfinedDecoder::decode(ByteSpan file, const formats::DecodeSettings& settings,
                                         const Executor& executor) const {
  if (stays_local(file)) return formats::local_decoder().decode(file, settings, executor);
  const size_t threads = std::min(executor.concurrency(), kMostLanes);
  Call call = {Job::kDecode, file.size(), 0, threads, settings, is_decoded_in_pieces(file)};
  std::optional<formats::PhotoInfo>& probed = call.settings.probed;
  if (!probed) probed = probe(file, settings.limits);
  const formats::DecodeEstimate estimate =
      formats::estimate_decode(*probed, settings, call.threads);
  const size_t needed = estimate.pixel_bytes() + estimate.working_bytes + estimate.gain_map_bytes;
  call.memory_bytes = std::min(needed, settings_.memory_limit) + kUntouchedBytes;
  formats::Picture picture;
  EarlyRows rows(estimate);
  ask(
      call, file, [&](Source& source) { picture = read_picture(source, file, call, rows); },
      executor, &rows);
  return picture;
}

FreshChild ConfinedDecoder::take_child() const {
  try {
    return children_.take();
  } catch (const std::system_error& failure) {
    throw Error(ErrorKind::kCancelled, "decoder_unavailable",
                std::string("A confined decoder can't be had: ") + failure.what() + ".");
  }
}

Call ConfinedDecoder::header_call(Job job, ByteSpan file, const ImageLimits& limits) const {
  const size_t memory = std::min(kHeaderBytes + 2 * file.size(), settings_.memory_limit);
  return {job, file.size(), memory, 1, {.limits = limits}};
}

void ConfinedDecoder::ask(const Call& call, ByteSpan file, const AnswerReader& read_answer,
                          const Executor& executor, EarlyRows* rows) const {
  FreshChild child = take_child();
  const bool decodes = call.job == Job::kDecode;
  const auto until = Clock::now() + (decodes ? settings_.decode_time : settings_.header_time);
  const auto watch = [&] {
    executor.throw_if_stopped();
    if (Clock::now() > until) throw ChildFailed{"timeout", "didn't finish in time"};
  };
  Channel channel(std::move(child.ends.link), std::move(child.ends.window), watch);
  const Socket lanes(std::move(child.ends.lanes), watch);
  try {
    write_call(channel, call);
    if (!call.paged) channel.put(file);
    channel.flush();
    await_answer(channel, lanes, {channel, file, decodes ? kMostDecodingPasses : kMostHeaderPasses},
                 {channel, rows}, executor);
    read_answer(channel);
  } catch (const SocketClosed&) {
    const ChildFailed death = death_of(child.examine());
    throw failure(file, death.cause, death.what);
  } catch (const ChildFailed& failed) {
    throw failure(file, failed.cause, failed.what);
  } catch (const FalseReply& reply) {
    throw failure(file, "false_reply", std::string("answered with ") + reply.what());
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) failure(file, "stopped", "was stopped at work");
    throw;
  }
}

// Reports it too.
Error ConfinedDecoder::failure(ByteSpan file, std::string_view cause,
                               const std::string& what) const {
  const std::string detail = "The decoder of this " +
                             std::string(formats::format_name(formats::identify(file))) + " file " +
                             what + ".";
  if (settings_.on_failure) settings_.on_failure({cause, detail});
  // Only something outside kills a child, so another try may well succeed.
  if (cause == "killed")
    return {ErrorKind::kCancelled, "decoder_unavailable", detail + " Try again."};
  return {ErrorKind::kUnprocessable, "decoder_failed",
          detail + " The file is probably damaged, or made to do harm."};
}

}  // namespace tessera::isolation
