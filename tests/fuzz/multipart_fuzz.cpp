#include "service/http/multipart.h"
#include "service/http/refusal.h"
#include "service/http/sending_mistakes.h"
#include "service/http/target.h"
#include "service/http/text.h"
#include "tests/fuzz/fuzz_target.h"

// An input is a request target, a Content-Type and a body, with a line feed after the first two.
namespace tessera::fuzz::multipart {

std::vector<Bytes> seeds() {
  std::vector<Bytes> inputs;
  for (const std::string_view text :
       {"/v1/compress?quality=80&a%20b=+%zz\nmultipart/form-data; boundary=b\n"
        "--b\r\nContent-Disposition: form-data; name=\"file\"; filename=\"a\\\".jpg\"\r\n"
        "Content-Type: image/jpeg\r\n\r\n\xff\xd8\r\n--bx\r\n--b--\r\n",
        "http://host/v1/compress?\nMultipart/Form-Data; charset=utf-8; BOUNDARY=\"a b\"\n"
        "preamble\r\n--a b \r\ncontent-disposition: form-data; name=quality\r\n\r\n50\r\n"
        "--a b\r\nContent-Disposition: form-data; name=file; filename*=UTF-8''a\r\n\r\nP5\n\r\n"
        "--a b--epilogue",
        "/v1/score\nmultipart/form-data; boundary=b\n"
        "--b\r\nContent-Disposition: form-data; name=result; filename=b\r\n\r\nP5\n\r\n"
        "--b\r\nContent-Disposition: form-data; name=original\r\n\r\nP6\n\r\n--b--",
        "/\nmultipart/form-data; boundary=b\n"
        "--b\r\nContent-Disposition: form-data; name=\"\"; filename=\"\"\r\n\r\n"
        "--b\r\nContent-Disposition: form-data; name=\"file\"\r\n\r\nP5\n\r\n--b--"}) {
    inputs.emplace_back(text.begin(), text.end());
  }
  return inputs;
}

void parse(ByteSpan input) {
  std::string_view rest = as_text(input);
  const std::string_view target = service::take_until(rest, "\n");
  const std::string_view content_type = service::take_until(rest, "\n");
  require(service::path_of(target).find('?') == std::string_view::npos, "a path has no query");
  for (const auto& [name, value] : service::query_of(target)) {
    require(name.size() + value.size() <= target.size(), "decoding never lengthens");
  }
  require(
      !service::is_host_and_port(target) || target.find_first_of(" /@") == std::string_view::npos,
      "a host has no blank, path or user");
  const ByteSpan body = as_bytes(rest);
  api::Problem problem = {415, "unsupported_format", "Cause."};
  service::explain_sending_mistake(problem, content_type, body);
  require(problem.detail.ends_with("Cause."), "an explanation keeps the cause");
  try {
    constexpr std::array<std::string_view, 2> kNames = {"original", "result"};
    const ByteSpan file = target == "/v1/score"
                              ? service::parse_form(content_type, body, kNames).named_files.at(1)
                              : service::parse_form(content_type, body).file;
    require(file.empty() || (file.data() >= body.data() &&
                             file.data() + file.size() <= body.data() + body.size()),
            "the file lies within the body");
  } catch (const service::Refusal& refusal) {
    require(refusal.problem().status == 400, "a bad form is the client's fault");
    throw invalid_option(refusal.what());
  }
}

const FuzzTarget kTarget("multipart", seeds, parse);

}  // namespace tessera::fuzz::multipart
