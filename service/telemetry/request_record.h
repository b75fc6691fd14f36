#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "api/problem.h"
#include "service/settings/config.h"

namespace tessera::service {

// Not sent, since nobody is there to read it. The number is nginx's.
inline constexpr int kClientGoneStatus = 499;

// What became of one request, for the log and for Prometheus.
struct RequestRecord {
  std::string id;
  std::string client;
  std::string method;
  std::string target;
  std::string_view route = "none";  // one of a fixed set, unlike the target
  api::Problem outcome = {200, "", ""};
  std::vector<std::string> warnings;
  size_t bytes_in = 0;
  size_t bytes_out = 0;
  size_t pixels = 0;
  size_t memory_bytes = 0;  // the job's estimate
  Duration queued{};
  Duration total{};
};

}  // namespace tessera::service
