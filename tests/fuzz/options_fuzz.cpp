#include <algorithm>

#include "api/operation.h"
#include "api/problem.h"
#include "codec/formats/write_image.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/support/test_images.h"

namespace tessera::fuzz::options {

// Each option of each operation, alone with a valid value, and a few together.
std::vector<Bytes> seeds() {
  std::vector<std::string> queries = {
      "sizes=8,4x2,full&fit=cover&metadata=strip", "width=3&height=2&fit=cover&background=#10aBcD",
      "max_bytes= 1.5 KiB&remove_gps=1", "max_bytes=900&min_psnr=3e1&min_ssim=0.5&verify=No"};
  for (const api::Operation& operation : api::operations()) {
    for (const api::Option* option : operation.options()) {
      const std::string_view value = !option->default_value.empty() ? option->default_value
                                     : option->form.empty()         ? "1"
                                                            : api::split(option->form, '|').back();
      queries.push_back(std::string(option->name).append("=").append(value));
    }
  }
  std::vector<Bytes> inputs;
  inputs.reserve(queries.size());
  for (const std::string& query : queries) inputs.emplace_back(query.begin(), query.end());
  return inputs;
}

api::Parameters parameters_in(std::string_view query) {
  api::Parameters parameters;
  for (const std::string_view pair : api::split(query, '&')) {
    const size_t equals = std::min(pair.find('='), pair.size());
    parameters.emplace_back(pair.substr(0, equals), pair.substr(std::min(equals + 1, pair.size())));
  }
  return parameters;
}

bool is_printable(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return c >= ' ' && c <= '~'; });
}

// Options that pass their checks must also be safe to act on.
void parse(ByteSpan input) {
  static const Bytes upload = formats::write_pnm(testing::synthetic_photo({19, 12}, 3));
  const api::Request request = {parameters_in(as_text(input)), upload, {}};
  bool taken = false;
  for (const api::Operation& operation : api::operations()) {
    try {
      operation.check_options(request.parameters);
      const api::Reply reply = operation.prepare(request).run(Executor(), 0);
      require(!reply.body.empty() && is_printable(reply.report), "a reply is fit to send");
      taken = true;
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::kInternal) throw;
      const std::string body = api::to_json(api::problem_from(error));
      require(is_printable(body.substr(0, body.size() - 1)), "a problem is one line of ASCII");
    }
  }
  if (!taken) throw invalid_option("No operation takes these.");
}

const FuzzTarget kTarget("options", seeds, parse);

}  // namespace tessera::fuzz::options
