#include "service/telemetry/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>
#include <prometheus/text_serializer.h>

#include "service/system/memory.h"

namespace tessera::service {
namespace {

using prometheus::Counter;
using prometheus::Family;
using prometheus::Gauge;
using prometheus::Histogram;

void observe(Family<Histogram>& family, const std::string& route, Duration duration) {
  const Histogram::BucketBoundaries seconds = {0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5,
                                               1,     2.5,  5,     10,   30,  120};
  family.Add({{"route", route}}, seconds).Observe(std::chrono::duration<double>(duration).count());
}

}  // namespace

struct Metrics::Series {
  Family<Counter>& counters(const char* name, const char* help) {
    return prometheus::BuildCounter().Name(name).Help(help).Register(registry);
  }
  Counter& counter(const char* name, const char* help) { return counters(name, help).Add({}); }
  Gauge& gauge(const char* name, const char* help) {
    return prometheus::BuildGauge().Name(name).Help(help).Register(registry).Add({});
  }
  Family<Histogram>& histograms(const char* name, const char* help) {
    return prometheus::BuildHistogram().Name(name).Help(help).Register(registry);
  }

  prometheus::Registry registry;
  Family<Counter>& requests = counters("tessera_requests_total", "Requests by route and status.");
  Family<Counter>& problems = counters("tessera_problems_total", "Failed requests by error code.");
  Family<Histogram>& duration = histograms("tessera_request_duration_seconds",
                                           "From a request's first byte to its reply's last.");
  Family<Histogram>& queue_wait =
      histograms("tessera_queue_wait_seconds", "Time spent waiting for memory and a worker.");
  Counter& bytes_in = counter("tessera_received_bytes_total", "Bytes of uploads read.");
  Counter& bytes_out = counter("tessera_sent_bytes_total", "Bytes of reply bodies sent.");
  Counter& pixels = counter("tessera_pixels_total", "Pixels in the uploads that succeeded.");
  Counter& crosscheck_failures =
      counter("tessera_crosscheck_failures_total", "Results withheld by the cross-check.");
  Family<Counter>& decoder_failures = counters(
      "tessera_decoder_failures_total", "Confined decoders that ended with no answer, by cause.");
  Gauge& confined = gauge("tessera_decoders_confined", "1 if decoders run in confined processes.");
  Gauge& queue_depth = gauge("tessera_queue_depth", "Requests waiting for memory or a worker.");
  Gauge& running = gauge("tessera_running_jobs", "Requests being worked on.");
  Gauge& connections = gauge("tessera_connections", "Open connections.");
  Gauge& reserved = gauge("tessera_memory_reserved_bytes", "The part of the budget now held.");
  Gauge& resident = gauge("process_resident_memory_bytes", "Resident set size.");
};

Metrics::Metrics(const Config& config, const Admission& admission)
    : admission_(admission), series_(std::make_unique<Series>()) {
  series_->gauge("tessera_threads", "Workers.").Set(config.threads);
  series_->gauge("tessera_memory_limit_bytes", "The process's limit.").Set(config.memory_limit);
  series_->gauge("tessera_memory_budget_bytes", "What requests may hold.").Set(admission.budget());
}

Metrics::~Metrics() = default;

void Metrics::count(const RequestRecord& record) {
  const std::string route(record.route);
  const api::Problem& outcome = record.outcome;
  series_->requests.Add({{"route", route}, {"status", std::to_string(outcome.status)}}).Increment();
  if (!outcome.code.empty()) series_->problems.Add({{"code", outcome.code}}).Increment();
  if (outcome.code == "crosscheck_failed") series_->crosscheck_failures.Increment();
  if (outcome.status == 200) series_->pixels.Increment(record.pixels);
  series_->bytes_in.Increment(record.bytes_in);
  series_->bytes_out.Increment(record.bytes_out);
  observe(series_->duration, route, record.total);
  if (record.queued > Duration::zero()) observe(series_->queue_wait, route, record.queued);
}

void Metrics::count_decoder_failure(std::string_view cause) {
  series_->decoder_failures.Add({{"cause", std::string(cause)}}).Increment();
}

void Metrics::note_decoders_confined() { series_->confined.Set(1); }

std::string Metrics::scrape(size_t connections) {
  series_->queue_depth.Set(admission_.waiting());
  series_->running.Set(admission_.running());
  series_->connections.Set(connections);
  series_->reserved.Set(admission_.held());
  series_->resident.Set(resident_bytes());
  return prometheus::TextSerializer().Serialize(series_->registry.Collect());
}

}  // namespace tessera::service
