#pragma once

#include "codec/base/thread_pool.h"
#include "service/admission/admission.h"
#include "service/admission/forecast.h"
#include "service/http/cors.h"
#include "service/server/confinement.h"
#include "service/settings/config.h"
#include "service/system/memory.h"
#include "service/telemetry/log.h"
#include "service/telemetry/metrics.h"

namespace tessera::service {

// The steps of a shutdown, in order.
enum class Phase {
  kServing,
  kUnready,   // /readyz fails, but work is taken until the balancer has noticed
  kClosing,   // only what was accepted goes on
  kAborting,  // the time for that is up
};

// What every connection shares. Only the I/O thread touches it, so nothing here is locked.
struct ServerState {
  explicit ServerState(const Config& settings) : config(settings) {}

  const Config config;
  const Cors cors{config.cors_origins};
  Phase phase = Phase::kServing;
  size_t connections = 0;
  size_t posts = 0;  // so far

  Log log{config.log_level};
  Admission admission{
      {memory_budget(config.memory_limit, config.threads,
                     confinement_bytes(config) + config.max_connections * config.max_header),
       config.threads, config.max_queue}};
  Forecast forecast;
  Metrics metrics{config, admission};
  const std::unique_ptr<Isolation> isolation = confine_decoders(config, log, metrics);

  ThreadPool workers{config.threads};
  // Read forms and image headers, so that a refusal never waits for a worker.
  ThreadPool inspectors{2};
  // Runs a small job while every worker has a far larger one.
  ThreadPool express{1};
};

}  // namespace tessera::service
