#include "api/probe.h"

#include "api/json.h"
#include "api/worded_operation.h"
#include "tessera/tessera.h"

namespace tessera::api {
namespace {

json::value text_or_null(const std::string& text) {
  return text.empty() ? json::value() : json::value(text);
}

std::string line_of(const Probe& found, json::object fields = {}) {
  fields["format"] = found.format;
  fields["width"] = found.size.width;
  fields["height"] = found.size.height;
  fields["orientation"] = static_cast<int>(found.orientation);
  fields["bit_depth"] = found.bit_depth;
  fields["alpha"] = found.alpha;
  fields["hdr"] = found.hdr;
  fields["motion"] = found.motion;
  fields["frames"] = found.frames;
  fields["profile"] = text_or_null(found.profile);
  fields["taken"] = text_or_null(found.taken);
  fields["camera"] = text_or_null(found.camera);
  fields["has_location"] = found.has_location;
  return to_text(fields) + "\n";
}

OptionList probe_options() { return {}; }

void check_probe(const Parameters& parameters) {
  static_cast<void>(Options(parameters, probe_options()));
}

Job prepare_probe(const Request& request) {
  check_probe(request.parameters);
  const Task<Probe> task = plan_probe(request.upload, request.limits);
  return {task.peak_bytes, task.pixels, [task](const Executor& executor, double) {
            const std::string line = line_of(task.run(executor));
            return Reply{"application/json", {line.begin(), line.end()}, {}, {}};
          }};
}

}  // namespace

Operation probe_operation() {
  return worded_operation<check_probe, prepare_probe>("probe", probe_options);
}

std::string probe_line(std::string_view name, ByteSpan file) {
  json::object fields;
  fields["file"] = name;
  return line_of(with_option_terms([&] { return probe(file); }), std::move(fields));
}

}  // namespace tessera::api
