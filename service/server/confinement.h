#pragma once

#include <memory>

#include "service/settings/config.h"
#include "service/telemetry/log.h"
#include "service/telemetry/metrics.h"
#include "tessera/isolation.h"

namespace tessera::service {

// What confinement takes from --memory-limit when no request is running.
inline size_t confinement_bytes(const Config& config) {
  return config.isolation == IsolationMode::kOff ? 0 : Isolation::kStandingBytes;
}

// Carries out --isolation. Null if decoders are to run in this process.
std::unique_ptr<Isolation> confine_decoders(const Config& config, Log& log, Metrics& metrics);

}  // namespace tessera::service
