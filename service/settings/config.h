#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "codec/image/limits.h"
#include "service/settings/command.h"
#include "service/system/memory.h"

namespace tessera::service {

using Clock = std::chrono::steady_clock;
using Duration = Clock::duration;

enum class IsolationMode { kAuto, kRequired, kOff };

// The settings of `tessera serve`. config.cpp says what each is for.
struct Config {
  std::string host = "127.0.0.1";
  uint16_t port = 8080;
  size_t threads = 0;
  size_t memory_limit = 0;
  std::string api_key;
  std::vector<std::string> cors_origins;
  IsolationMode isolation = IsolationMode::kAuto;

  size_t max_upload = 128 * kMiB;
  ImageLimits image_limits;
  size_t max_header = 16 * kKiB;
  size_t max_connections = 1024;
  size_t max_queue = 256;
  size_t min_rate = 16 * kKiB;  // bytes a second

  Duration queue_timeout = std::chrono::seconds(15);
  Duration deadline = std::chrono::seconds(120);
  Duration header_timeout = std::chrono::seconds(10);
  Duration body_timeout = std::chrono::seconds(15);
  Duration send_timeout = std::chrono::seconds(15);
  Duration idle_timeout = std::chrono::seconds(75);
  Duration drain_delay = std::chrono::seconds(2);
  Duration drain_timeout = std::chrono::seconds(140);

  std::string log_level = "info";
};

std::vector<Argument> config_arguments();

// Takes the threads and memory that weren't given from the cgroup or the machine. Throws an Error
// that names a bad flag.
Config config_from(const Arguments& arguments);

}  // namespace tessera::service
