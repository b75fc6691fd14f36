#include "service/settings/config.h"

#include <algorithm>
#include <cctype>
#include <charconv>

#include "api/option.h"
#include "api/spelling.h"
#include "codec/base/error.h"
#include "service/settings/origins.h"
#include "service/system/resources.h"

namespace tessera::service {
namespace {

// The rest is for what the kernel charges beside the RSS, such as socket buffers.
constexpr double kShareOfAvailableMemory = 0.8;
constexpr double kMostSeconds = 86'400;

// A flag, bound to the setting that it writes.
struct Flag {
  std::string name;
  std::string value_name;
  std::string help;
  std::string default_value;
  std::function<void(const Arguments&)> apply;
};

struct Range {
  uint64_t least;
  uint64_t most;
  uint64_t unit = 1;
  const char* unit_name = "N";
};

template <typename T>
Flag number(const char* name, T& setting, Range range, const char* help) {
  return {name, range.unit_name, help, setting == 0 ? "" : std::to_string(setting / range.unit),
          [=, &setting](const Arguments& arguments) {
            const auto value = arguments.number(name, range.least, range.most);
            if (value) setting = static_cast<T>(*value * range.unit);
          }};
}

// A bare number counts the range's unit.
Flag bytes(const char* name, size_t& setting, Range range, const char* help) {
  Flag flag = number(name, setting, range, help);
  flag.apply = [=, &setting](const Arguments& arguments) {
    setting = arguments.bytes(name, range.unit, range.least, range.most).value_or(setting);
  };
  return flag;
}

// A secret made with echo ends in a line break, and a line of a Windows file in a carriage return.
Flag text(const char* name, std::string& setting, const char* value_name, const char* help) {
  return {name, value_name, help, setting, [=, &setting](const Arguments& arguments) {
            const std::optional<std::string> value = arguments.value(name);
            if (!value) return;
            setting = api::trimmed(*value);
            if (setting.empty())
              throw invalid_option(std::string("--") + name + " can't be empty.");
          }};
}

Flag origins(const char* name, std::vector<std::string>& setting, const char* help) {
  return {name, "ORIGINS", help, "", [=, &setting](const Arguments& arguments) {
            for (const std::string& value : arguments.values(name)) {
              std::ranges::move(parse_origins(value), std::back_inserter(setting));
            }
          }};
}

Duration parse_seconds(const std::string& name, const std::string& value, bool zero_allowed) {
  double count = 0;
  const char* end = value.data() + value.size();
  const auto [stop, failure] = std::from_chars(value.data(), end, count);
  const bool in_range = (count > 0 || (zero_allowed && count == 0)) && count <= kMostSeconds;
  if (failure != std::errc() || stop != end || !in_range) {
    throw invalid_option("--" + name + " takes seconds, such as 30 or 0.5, " +
                         (zero_allowed ? "from 0" : "above 0") + " and up to a day, not \"" +
                         value + "\".");
  }
  return std::chrono::duration_cast<Duration>(std::chrono::duration<double>(count));
}

Flag seconds(const char* name, Duration& setting, const char* help, bool zero_allowed = false) {
  return {name, "SECONDS", help, std::to_string(setting / std::chrono::seconds(1)),
          [=, &setting](const Arguments& arguments) {
            const std::optional<std::string> value = arguments.value(name);
            if (value)
              setting = parse_seconds(name, std::string(api::trimmed(*value)), zero_allowed);
          }};
}

// The words are in the order of Enum's values.
template <typename Enum>
Flag choice(const char* name, Enum& setting, const char* words, const char* help) {
  const std::vector<std::string_view> known = api::split(words, '|');
  return {name, words, help, std::string(known.at(static_cast<size_t>(setting))),
          [=, &setting](const Arguments& arguments) {
            const std::optional<std::string> value = arguments.value(name);
            if (!value) return;
            const std::string word = api::lower_case(api::trimmed(*value));
            const auto found = std::ranges::find(known, word);
            if (found == known.end()) {
              throw invalid_option(std::string("--") + name + " takes " +
                                   api::in_words(known, " or ") + ", not " +
                                   api::in_quotes(*value) + "." + api::did_you_mean(word, known));
            }
            setting = static_cast<Enum>(found - known.begin());
          }};
}

std::vector<Flag> flags_of(Config& config) {
  ImageLimits& image = config.image_limits;
  return {
      text("host", config.host, "ADDRESS", "Address to listen on"),
      number("port", config.port, {0, 65'535}, "Port to listen on; 0 picks a free one"),
      number("threads", config.threads, {1, 1024}, "Workers [the CPU quota, or every core]"),
      bytes("memory-limit", config.memory_limit, {32 * kMiB, kMiB << 24, kMiB, "MIB"},
            "Memory for the whole process [80% of the cgroup's or the machine's]"),
      text("api-key", config.api_key, "KEY", "Require Authorization: Bearer KEY"),
      origins("cors-origin", config.cors_origins,
              "Origins whose pages may call the service, with commas between, or * [none]"),
      choice("isolation", config.isolation, "auto|required|off",
             "Whether third-party decoders run in confined processes; auto is wherever they can"),
      bytes("max-upload", config.max_upload, {1000, 2047 * kMiB, kMiB, "MIB"},
            "Largest request body"),
      number("max-megapixels", image.max_pixels, {1, 1000, 1'000'000}, "Largest image"),
      number("max-side", image.max_side, {1, 65'500, 1, "PIXELS"}, "Longest side of an image"),
      number("max-scans", image.max_scans, {1, 10'000}, "Most scans in a progressive JPEG"),
      bytes("max-header", config.max_header, {1000, 64 * kKiB, kKiB, "KIB"},
            "Largest request line and headers"),
      number("max-connections", config.max_connections, {1, 1'000'000}, "Most open connections"),
      number("max-queue", config.max_queue, {0, 10'000}, "Most requests waiting their turn"),
      bytes("min-rate", config.min_rate, {100, kKiB << 20, kKiB, "KIB"},
            "Slowest average for an upload or a reply, a second"),
      seconds("queue-timeout", config.queue_timeout, "Longest wait for memory and a worker"),
      seconds("deadline", config.deadline, "Longest from a complete upload to its result"),
      seconds("header-timeout", config.header_timeout, "Longest to send a request's headers"),
      seconds("body-timeout", config.body_timeout, "Longest stall in an upload"),
      seconds("send-timeout", config.send_timeout, "Longest stall in reading a reply"),
      seconds("idle-timeout", config.idle_timeout, "Longest between requests on a connection"),
      seconds("drain-delay", config.drain_delay,
              "How long to go on accepting work after SIGTERM fails /readyz", true),
      seconds("drain-timeout", config.drain_timeout, "Longest to finish accepted work after that"),
      text("log-level", config.log_level, "LEVEL", "info, warning, error or off"),
  };
}

std::string variable_for(std::string name) {
  std::ranges::transform(name, name.begin(),
                         [](char c) { return c == '-' ? '_' : std::toupper(c); });
  return "TESSERA_" + name;
}

}  // namespace

std::vector<Argument> config_arguments() {
  Config defaults;
  std::vector<Argument> arguments;
  for (const Flag& flag : flags_of(defaults)) {
    const std::string suffix = flag.default_value.empty() ? "" : " [" + flag.default_value + "]";
    arguments.push_back({.name = flag.name,
                         .help = flag.help + suffix,
                         .value_name = flag.value_name,
                         .environment = variable_for(flag.name)});
  }
  return arguments;
}

Config config_from(const Arguments& arguments) {
  Config config;
  config.threads = available_cpus();
  config.memory_limit =
      static_cast<size_t>(available_memory() * kShareOfAvailableMemory / kMiB) * kMiB;
  for (const Flag& flag : flags_of(config)) flag.apply(arguments);
  return config;
}

}  // namespace tessera::service
