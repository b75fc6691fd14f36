#include "api/renditions.h"

#include <algorithm>
#include <charconv>

#include "api/compress.h"
#include "api/jpeg_result.h"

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

OptionList renditions_options() {
  return join({{&kSizes, &kJpegCodec},
               encoding_options(),
               {&kMetadata, &kFit, &kBackground, &kSalvage},
               review_options()});
}

struct Rendition {
  std::string name;
  size_t plan = 0;  // sizes that come out alike share one
};

struct RenditionsPlan {
  LoadPlan decode;              // at the largest scale that any of them needs
  std::vector<JpegPlan> plans;  // the largest last, so that it can take the decoded pixels
  std::vector<Rendition> renditions;
};

RenditionsPlan plan_renditions(const Request& request, const Options& options) {
  const JpegSettings settings = jpeg_settings(options);
  RenditionsPlan all = {plan_load(request, options), {}, {}};
  const std::string sizes = options.get(kSizes);
  const auto geometry_for = [&](std::string_view size) {
    return formats::Geometry::upright(all.decode.info, *bounds_from(size), options.get(kFit));
  };
  const auto index_of = [&](const formats::Geometry& geometry) -> size_t {
    const auto alike = [&](const JpegPlan& plan) { return plan.load.size() == geometry.plan.size; };
    return std::ranges::find_if(all.plans, alike) - all.plans.begin();
  };
  all.decode.read.wanted_scale = 0;
  for (const std::string_view size : split(sizes, ',')) {
    all.decode.read.wanted_scale =
        std::max(all.decode.read.wanted_scale, geometry_for(size).scale());
  }
  for (const std::string_view size : split(sizes, ',')) {
    LoadPlan load = all.decode;
    load.geometry = geometry_for(size);
    if (index_of(load.geometry) == all.plans.size()) all.plans.push_back(plan_jpeg(load, settings));
  }
  std::ranges::sort(all.plans, {}, [](const JpegPlan& plan) { return plan.load.size().pixels(); });
  for (const std::string_view size : split(sizes, ',')) {
    all.renditions.push_back({std::string(size), index_of(geometry_for(size))});
  }
  return all;
}

size_t renditions_memory(const RenditionsPlan& all, size_t threads) {
  size_t files = 0;
  size_t peak = 0;
  std::vector<size_t> file_bytes;
  for (const JpegPlan& plan : all.plans) {
    const JpegMemory memory = jpeg_memory(plan, threads);
    // The decoded photo stays, and a smaller size is turned while its unturned form exists.
    const bool last = &plan == &all.plans.back();
    const size_t beside = last ? 0 : all.decode.decoded_bytes() + plan.load.image_bytes();
    peak = std::max(
        peak,
        files + (last ? memory.peak : std::max(plan.load.peak_bytes(), beside + memory.loaded)));
    files += memory.file;
    file_bytes.push_back(memory.file);
  }
  size_t reply = 0;
  for (const Rendition& rendition : all.renditions) reply += file_bytes[rendition.plan];
  return std::max(peak, files + reply);
}

std::vector<Result> make_results(const RenditionsPlan& all, const Executor& executor,
                                 double queue_ms) {
  Stopwatch watch;
  formats::Photo decoded = formats::read_photo(all.decode.upload, all.decode.read, executor);
  formats::Photo photo;
  photo.metadata = std::move(decoded.metadata);
  photo.warnings = std::move(decoded.warnings);
  photo.salvaged = decoded.salvaged;
  const double shared_ms = watch.lap();

  std::vector<Result> results;
  for (const JpegPlan& plan : all.plans) {
    watch = Stopwatch();
    photo.pixels = &plan == &all.plans.back()
                       ? formats::take_reshaped(decoded, plan.load.geometry, executor)
                       : formats::reshape(decoded, plan.load.geometry, executor);
    const Timing timing = {.queue = queue_ms, .decode = shared_ms + watch.lap()};
    results.push_back(encode_result(plan, photo, timing, executor));
    photo.pixels = Image();
  }
  return results;
}

Reply make_renditions(const RenditionsPlan& all, const Executor& executor, double queue_ms) {
  const std::vector<Result> results = make_results(all, executor, queue_ms);
  std::vector<Part> parts;
  for (const auto& [name, plan] : all.renditions) {
    const Result& result = results[plan];
    std::string headers = "Content-Type: " + result.content_type + "\r\n";
    headers.append("Content-Disposition: attachment; name=\"").append(name);
    headers.append("\"; filename=\"").append(name).append(".jpg\"\r\n");
    headers.append("Tessera-Metrics: ").append(report_header(result.report)).append("\r\n");
    parts.push_back({std::move(headers), result.stream});
  }
  Reply reply = multipart_reply(parts);
  reply.warnings = results.back().report.warnings;
  return reply;
}

void check_renditions(const Parameters& parameters) {
  jpeg_settings(Options(parameters, renditions_options()));
}

Job prepare_renditions(const Request& request) {
  const auto all = plan_renditions(request, Options(request.parameters, renditions_options()));
  return {renditions_memory(all, request.threads), all.decode.info.size.pixels(),
          [all](const Executor& executor, double queue_ms) {
            return make_renditions(all, executor, queue_ms);
          }};
}

}  // namespace

Operation renditions_operation() {
  return {"renditions", check_renditions, prepare_renditions, renditions_options};
}

}  // namespace tessera::api
