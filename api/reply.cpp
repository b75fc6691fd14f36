#include "api/reply.h"

#include <random>

#include "api/base64.h"

namespace tessera::api {
namespace {

Reply json_reply(const Result& result) {
  std::string head = report_text(result.report);
  head.back() = ',';  // reopens the object, so that the data needn't pass through a JSON value
  head += R"("data":")";
  constexpr std::string_view kTail = "\"}\n";
  Reply reply{"application/json", {}, {}, {}};
  reply.body.reserve(head.size() + base64_size(result.file.size()) + kTail.size());
  append(reply.body, as_bytes(head));
  append_base64(reply.body, result.file);
  append(reply.body, as_bytes(kTail));
  return reply;
}

Reply report_then_stream(const Result& result) {
  const std::string report = report_text(result.report);
  return multipart_reply({{"Content-Type: application/json\r\n", as_bytes(report)},
                          {"Content-Type: " + result.media_type + "\r\n", result.file}});
}

// A part can hold any bytes of the uploader's choosing, so the boundary can't be guessable.
std::string random_boundary() {
  std::random_device device;
  std::string boundary = "tessera-";
  for (int word = 0; word < 4; ++word) {
    uint32_t bits = device();
    for (int digit = 0; digit < 8; ++digit, bits >>= 4) boundary += "0123456789abcdef"[bits & 15];
  }
  return boundary;
}

}  // namespace

Reply reply_with(Result result, ResponseForm form) {
  Reply reply = form == ResponseForm::kJson ? json_reply(result)
                : form == ResponseForm::kMultipart
                    ? report_then_stream(result)
                    : Reply{result.media_type, std::move(result.file), {}, {}};
  reply.report = report_header(result.report);
  reply.warnings = std::move(result.report.warnings);
  return reply;
}

size_t reply_memory(size_t stream_bytes, ResponseForm form) {
  if (form == ResponseForm::kStream) return 0;
  return form == ResponseForm::kJson ? base64_size(stream_bytes) : stream_bytes;
}

Job file_job(const Task<Decompressed>& task) {
  return {task.peak_bytes, task.pixels, [task](const Executor& executor, double) {
            Decompressed made = task.run(executor);
            return Reply{
                std::move(made.media_type), std::move(made.file), {}, std::move(made.warnings)};
          }};
}

Reply multipart_reply(const std::vector<Part>& parts, const std::string& subtype) {
  constexpr size_t kFramingBytes = 128;
  const std::string boundary = random_boundary();
  Reply reply{"multipart/" + subtype + "; boundary=" + boundary, {}, {}, {}};
  size_t size = kFramingBytes;
  for (const Part& part : parts) size += kFramingBytes + part.headers.size() + part.body.size();
  reply.body.reserve(size);
  for (const Part& part : parts) {
    append(reply.body, as_bytes("--" + boundary + "\r\n" + part.headers + "Content-Length: " +
                                std::to_string(part.body.size()) + "\r\n\r\n"));
    append(reply.body, part.body);
    append(reply.body, as_bytes("\r\n"));
  }
  append(reply.body, as_bytes("--" + boundary + "--\r\n"));
  return reply;
}

}  // namespace tessera::api
