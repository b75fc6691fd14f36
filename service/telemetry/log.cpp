#include "service/telemetry/log.h"

#include <spdlog/async_logger.h>
#include <spdlog/details/thread_pool.h>
#include <spdlog/sinks/stdout_sinks.h>

#include "api/option.h"
#include "api/spelling.h"
#include "codec/base/error.h"

namespace tessera::service {
namespace {

constexpr size_t kQueuedLines = 4096;
constexpr size_t kLongestText = 512;

// Quotes any bytes as ASCII, taking those over 127 for Latin-1.
std::string json_string(std::string_view text) {
  std::string json = "\"";
  for (const unsigned char c : text.substr(0, kLongestText)) {
    if (c < ' ' || c > '~') {
      json.append("\\u00").append({"0123456789abcdef"[c / 16], "0123456789abcdef"[c % 16]});
      continue;
    }
    if (c == '"' || c == '\\') json += '\\';
    json += static_cast<char>(c);
  }
  return json + '"';
}

// The members of a JSON object, each after a comma.
class Members {
 public:
  Members& raw(std::string_view name, std::string_view json) {
    text_.append(",\"").append(name).append("\":").append(json);
    return *this;
  }
  Members& text(std::string_view name, std::string_view value) {
    return value.empty() ? *this : raw(name, json_string(value));
  }
  Members& count(std::string_view name, size_t value) { return raw(name, std::to_string(value)); }
  Members& milliseconds(std::string_view name, Duration duration) {
    const auto tenths = duration / std::chrono::microseconds(100);
    return raw(name, std::to_string(tenths / 10) + "." + std::to_string(tenths % 10));
  }
  Members& list(std::string_view name, const std::vector<std::string>& values) {
    std::string json;
    for (const std::string& value : values) json += (json.empty() ? "[" : ",") + json_string(value);
    return values.empty() ? *this : raw(name, json + "]");
  }
  spdlog::string_view_t view() const { return text_; }

 private:
  std::string text_;
};

spdlog::level::level_enum level_named(const std::string& written) {
  const std::string name = api::lower_case(written);
  if (name == "info") return spdlog::level::info;
  if (name == "warning") return spdlog::level::warn;
  if (name == "error") return spdlog::level::err;
  if (name == "off") return spdlog::level::off;
  const std::vector<std::string_view> levels = {"info", "warning", "error", "off"};
  throw invalid_option("--log-level takes " + api::in_words(levels, " or ") + ", not " +
                       api::in_quotes(written) + "." + api::did_you_mean(name, levels));
}

spdlog::level::level_enum level_of(int status) {
  if (status == 500) return spdlog::level::err;
  return status >= 400 ? spdlog::level::warn : spdlog::level::info;
}

}  // namespace

struct Log::Writer {
  std::shared_ptr<spdlog::details::thread_pool> thread =
      std::make_shared<spdlog::details::thread_pool>(kQueuedLines, 1);
  std::shared_ptr<spdlog::logger> logger = std::make_shared<spdlog::async_logger>(
      "tessera", std::make_shared<spdlog::sinks::stderr_sink_mt>(), thread,
      spdlog::async_overflow_policy::overrun_oldest);
};

Log::Log(const std::string& level) : writer_(std::make_unique<Writer>()) {
  writer_->logger->set_level(level_named(level));
  writer_->logger->set_pattern(R"({"time":"%Y-%m-%dT%T.%eZ","level":"%l"%v})",
                               spdlog::pattern_time_type::utc);
}

// The thread is joined first, so that it has finished with the logger.
Log::~Log() { writer_->thread.reset(); }

void Log::request(const RequestRecord& record) {
  Members line;
  line.text("event", "request").text("request_id", record.id).text("client", record.client);
  line.text("method", record.method).text("target", record.target);
  line.count("status", record.outcome.status);
  line.text("code", record.outcome.code).text("detail", record.outcome.detail);
  line.list("warnings", record.warnings);
  line.count("bytes_in", record.bytes_in).count("bytes_out", record.bytes_out);
  if (record.pixels > 0) line.count("pixels", record.pixels).count("memory", record.memory_bytes);
  line.milliseconds("queue_ms", record.queued).milliseconds("total_ms", record.total);
  writer_->logger->log(level_of(record.outcome.status), line.view());
}

void Log::info(std::string_view event, std::string_view detail) {
  writer_->logger->log(spdlog::level::info,
                       Members().text("event", event).text("detail", detail).view());
}

void Log::warning(std::string_view event, std::string_view detail) {
  writer_->logger->log(spdlog::level::warn,
                       Members().text("event", event).text("detail", detail).view());
}

void Log::error(std::string_view event, std::string_view detail) {
  writer_->logger->log(spdlog::level::err,
                       Members().text("event", event).text("detail", detail).view());
}

}  // namespace tessera::service
