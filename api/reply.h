#pragma once

#include <string>
#include <vector>

#include "api/operation.h"
#include "api/report.h"
#include "tessera/tessera.h"

namespace tessera::api {

enum class ResponseForm { kStream, kJson, kMultipart };

inline constexpr auto kResponse = choice_option<ResponseForm>(
    "response", "stream|json|multipart", "stream",
    "The stream alone; the report with the stream in base64; or the report and then the stream.");

Reply reply_with(Result result, ResponseForm form);

// What reply_with needs beside the stream.
size_t reply_memory(size_t stream_bytes, ResponseForm form);

// The job of a task whose product is the reply's body.
Job file_job(const Task<Decompressed>& task);

struct Part {
  std::string headers;  // each ends with CRLF
  ByteSpan body;
};

// Each part also gets a Content-Length.
Reply multipart_reply(const std::vector<Part>& parts, const std::string& subtype = "mixed");

}  // namespace tessera::api
