#include "api/renditions.h"

#include <algorithm>

#include "api/accept.h"
#include "api/rendition_options.h"
#include "api/reply.h"
#include "api/worded_operation.h"

namespace tessera::api {
namespace {

std::string file_headers(std::string_view disposition, const std::string& name,
                         const Result& result) {
  const auto formats = output_formats();
  std::string headers = "Content-Type: " + result.media_type + "\r\nContent-Disposition: ";
  headers.append(disposition)
      .append("; name=\"")
      .append(name)
      .append("\"; filename=\"")
      .append(name);
  return headers
      .append(
          std::ranges::find(formats, result.report.output.codec, &OutputFormat::name)->extension)
      .append("\"\r\n");
}

Reply mixed_reply(std::span<const Rendition> renditions, const std::vector<Result>& results) {
  std::vector<Part> parts;
  for (size_t i = 0; i < results.size(); ++i) {
    std::string headers = file_headers("attachment", renditions[i].name, results[i]);
    headers.append("Tessera-Metrics: ").append(report_header(results[i].report)).append("\r\n");
    parts.push_back({std::move(headers), results[i].file});
  }
  return multipart_reply(parts);
}

// A part with no file name reaches formData() as text.
Reply form_reply(std::span<const Rendition> renditions, const std::vector<Result>& results) {
  std::vector<Part> parts;
  std::string reports;
  for (size_t i = 0; i < results.size(); ++i) {
    parts.push_back({file_headers("form-data", renditions[i].name, results[i]), results[i].file});
    reports.append(i == 0 ? "{\"" : ",\"")
        .append(renditions[i].name)
        .append("\":")
        .append(report_text(results[i].report));
  }
  reports += '}';
  parts.push_back(
      {"Content-Type: application/json\r\nContent-Disposition: form-data; name=\"report\"\r\n",
       as_bytes(reports)});
  return multipart_reply(parts, "form-data");
}

void check_renditions(const Parameters& parameters) { rendition_request(parameters); }

Job prepare_renditions(const Request& request) {
  const RenditionRequest asked = rendition_request(request.parameters, request.limits);
  std::vector<Settings> settings;
  settings.reserve(asked.renditions.size());
  bool follows_accept = false;
  for (const Rendition& rendition : asked.renditions) {
    follows_accept |= follow_accept(request.accept, settings.emplace_back(rendition.settings));
  }
  const auto task = plan_renditions(request.upload, settings, request.threads);
  return {std::max(task.peak_bytes, 2 * task.product_bytes), task.pixels,
          [task, asked, follows_accept, warnings = request.warnings](const Executor& executor,
                                                                     double queue_ms) {
            std::vector<Result> results = task.run(executor);
            for (Result& result : results) complete_report(result.report, warnings, queue_ms);
            Reply reply = (asked.as_form ? form_reply : mixed_reply)(asked.renditions, results);
            const auto pixels = [](const Result& result) {
              return result.report.output.size.pixels();
            };
            reply.warnings = std::ranges::max_element(results, {}, pixels)->report.warnings;
            reply.follows_accept = follows_accept;
            return reply;
          }};
}

}  // namespace

Operation renditions_operation() {
  Operation operation =
      worded_operation<check_renditions, prepare_renditions>("renditions", rendition_options);
  operation.has_named_options = true;
  return operation;
}

}  // namespace tessera::api
