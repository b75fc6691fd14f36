#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "service/telemetry/request_record.h"

namespace tessera::service {

// JSON lines on stderr. A thread of its own writes them, and drops the oldest if whatever reads
// them falls far behind, so logging never holds up a request.
class Log {
 public:
  // Throws an Error for an unknown level.
  explicit Log(const std::string& level);
  ~Log();  // writes what is left

  void request(const RequestRecord& record);
  void info(std::string_view event, std::string_view detail);
  void warning(std::string_view event, std::string_view detail);
  void error(std::string_view event, std::string_view detail);

 private:
  struct Writer;
  std::unique_ptr<Writer> writer_;
};

}  // namespace tessera::service
