#include "service/server/confinement.h"

#include "codec/base/error.h"

namespace tessera::service {

std::unique_ptr<Isolation> confine_decoders(const Config& config, Log& log, Metrics& metrics) {
  if (config.isolation == IsolationMode::kOff) return nullptr;
  const auto deadline = std::chrono::ceil<std::chrono::milliseconds>(config.deadline);
  IsolationSettings settings;
  settings.header_time = std::min(settings.header_time, deadline);
  settings.decode_time = 2 * deadline;  // the request's own deadline stops a decode first
  settings.memory_limit = config.memory_limit;
  settings.on_failure = [&log, &metrics](const DecoderFailure& failure) {
    metrics.count_decoder_failure(failure.cause);
    if (failure.cause == "stopped") return log.warning("decoder_stopped", failure.detail);
    log.error("decoder_failed", failure.detail);
  };
  try {
    auto isolation = std::make_unique<Isolation>(std::move(settings));
    metrics.note_decoders_confined();
    return isolation;
  } catch (const Error& error) {
    const std::string reason = error.what();
    if (config.isolation == IsolationMode::kRequired) {
      throw Error(ErrorKind::kInternal, error.code(),
                  reason + " Allow this process to use seccomp, or drop --isolation required.");
    }
    log.warning("not_confined", reason + " Decoders will run inside the server.");
    return nullptr;
  }
}

}  // namespace tessera::service
