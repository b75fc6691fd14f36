#include "api/renditions.h"

#include <algorithm>
#include <charconv>

#include "api/compress_options.h"
#include "api/reply.h"
#include "api/worded_operation.h"

namespace tessera::api {
namespace {

constexpr size_t kMostSizes = 8;

std::optional<int> side_from(std::string_view text) {
  int side = 0;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, side).ptr != end || side < 1 || side > kLongestSide) {
    return std::nullopt;
  }
  return side;
}

// "full", "256" for 256x256, or "1920x1080".
std::optional<Size> bounds_from(std::string_view text) {
  if (text == "full") return Size();
  const auto sides = split(text, 'x');
  const auto width = side_from(sides.front());
  const auto height = side_from(sides.back());
  if (sides.size() > 2 || !width || !height) return std::nullopt;
  return Size{*width, *height};
}

bool are_sizes(std::string_view text) {
  const auto sizes = split(text, ',');
  return sizes.size() <= kMostSizes && std::ranges::all_of(sizes, [&](std::string_view size) {
           return bounds_from(size) && std::ranges::count(sizes, size) == 1;
         });
}

constexpr auto kSizes = text_option(
    "sizes", "up to 8 different sizes with commas between, each like 256, 1920x1080 or full",
    are_sizes, "256,1440,full", "The bounds of each rendition. One number bounds both sides.");

constexpr auto kJpegCodec =
    choice_option<int>("codec", "jpeg", "jpeg", "The kind of stream to write.");

OptionList renditions_options() {
  return join({{&kSizes, &kJpegCodec},
               encoding_options(),
               {&kMetadata, &kHdr, &kColour, &kFit, &kBackground, &kSalvage},
               review_options()});
}

Reply renditions_reply(std::span<const std::string> names, const std::vector<Result>& results) {
  std::vector<Part> parts;
  for (size_t i = 0; i < names.size(); ++i) {
    const Result& result = results[i];
    std::string headers = "Content-Type: " + result.media_type + "\r\n";
    headers.append("Content-Disposition: attachment; name=\"").append(names[i]);
    headers.append("\"; filename=\"").append(names[i]).append(".jpg\"\r\n");
    headers.append("Tessera-Metrics: ").append(report_header(result.report)).append("\r\n");
    parts.push_back({std::move(headers), result.file});
  }
  Reply reply = multipart_reply(parts);
  const auto pixels = [](const Result& result) { return result.report.output.size.pixels(); };
  reply.warnings = std::ranges::max_element(results, {}, pixels)->report.warnings;
  return reply;
}

void check_renditions(const Parameters& parameters) {
  checked_settings(Options(parameters, renditions_options()));
}

Job prepare_renditions(const Request& request) {
  const Options options(request.parameters, renditions_options());
  const std::string sizes = options.get(kSizes);
  std::vector<std::string> names;
  std::vector<Settings> settings;
  for (const std::string_view size : split(sizes, ',')) {
    const Size bounds = bounds_from(size).value();
    names.emplace_back(size);
    settings.push_back(checked_settings(options, request.limits));
    settings.back().width = bounds.width;
    settings.back().height = bounds.height;
  }
  const auto task = plan_renditions(request.upload, settings, request.threads);
  return {std::max(task.peak_bytes, 2 * task.product_bytes), task.pixels,
          [task, names, warnings = request.warnings](const Executor& executor, double queue_ms) {
            std::vector<Result> results = task.run(executor);
            for (Result& result : results) complete_report(result.report, warnings, queue_ms);
            return renditions_reply(names, results);
          }};
}

}  // namespace

Operation renditions_operation() {
  return worded_operation<check_renditions, prepare_renditions>("renditions", renditions_options);
}

}  // namespace tessera::api
