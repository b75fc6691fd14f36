#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "api/option.h"
#include "codec/base/bytes.h"
#include "codec/base/error.h"
#include "codec/base/executor.h"
#include "codec/image/limits.h"

namespace tessera::api {

struct Request {
  Parameters parameters;
  ByteSpan upload;  // the file itself, outside any form; must outlive the job
  ImageLimits limits;
  size_t threads = 1;      // of the executor that will run the job, for its memory estimate
  Warnings warnings = {};  // about the request itself, for its report
  std::vector<ByteSpan> named_files = {};  // in place of `upload`, as Operation::files lists them
  std::string accept = {};                 // the Accept header, for codec=auto
};

struct Reply {
  std::string content_type;
  Bytes body;
  std::string report;  // one line of ASCII JSON for the Tessera-Metrics header; may be empty
  Warnings warnings;
  bool follows_accept = false;  // another Accept header could have given another body
};

// A request that has passed every check that needs only its options and the upload's headers.
struct Job {
  size_t memory_bytes = 0;  // peak beside the upload, the reply included
  size_t pixels = 0;        // of the upload
  std::function<Reply(const Executor& executor, double queue_ms)> run;
};

// One POST route. Both functions are quick, and both throw Error.
struct Operation {
  std::string_view name;  // the route is /v1/ and this
  // Lets a server refuse bad options before it reads the upload.
  void (*check_options)(const Parameters& parameters);
  Job (*prepare)(const Request& request);
  OptionList (*options)() = nullptr;
  // For an operation on several files: their names in the form that it takes.
  std::span<const std::string_view> files = {};
  bool has_named_options = false;  // such as thumb.width
};

std::span<const Operation> operations();

// The text of api/openapi.yaml.
std::string_view openapi_yaml();

}  // namespace tessera::api
