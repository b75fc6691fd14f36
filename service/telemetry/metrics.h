#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "service/admission/admission.h"
#include "service/settings/config.h"
#include "service/telemetry/request_record.h"

namespace tessera::service {

class Metrics {
 public:
  Metrics(const Config& config, const Admission& admission);
  ~Metrics();

  void count(const RequestRecord& record);
  // From any thread.
  void count_decoder_failure(std::string_view cause);
  void note_decoders_confined();

  // Prometheus's text format.
  std::string scrape(size_t connections);

 private:
  struct Series;

  const Admission& admission_;
  std::unique_ptr<Series> series_;
};

}  // namespace tessera::service
