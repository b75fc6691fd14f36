#include "service/http/operation_request.h"

#include "service/http/multipart.h"
#include "service/http/refusal.h"
#include "service/http/target.h"
#include "service/http/text.h"

namespace tessera::service {
namespace {

// One letter wrong, added or missing, or two swapped. Short names are too like other words.
bool is_slip_for(std::string_view name, std::string_view option) {
  constexpr size_t kShortestName = 7;
  if (option.size() < kShortestName) return false;
  while (!name.empty() && option.starts_with(name.front())) {
    name.remove_prefix(1);
    option.remove_prefix(1);
  }
  while (!name.empty() && option.ends_with(name.back())) {
    name.remove_suffix(1);
    option.remove_suffix(1);
  }
  return (name.size() <= 1 && option.size() <= 1) ||
         (name.size() == 2 && std::equal(name.rbegin(), name.rend(), option.begin(), option.end()));
}

}  // namespace

void check_before_upload(const api::Operation& operation, const RequestHead& head) {
  if (!head.expect.empty() && !equals_ignoring_case(head.expect, "100-continue")) {
    throw Refusal(417, "expectation_failed", "Expect can only be 100-continue. Leave it out.");
  }
  // A form may yet bring options that complete the query's.
  if (!is_form(head.content_type)) operation.check_options(query_of(head.target));
}

api::Request operation_request(const api::Operation& operation, const RequestHead& head,
                               ByteSpan body) {
  api::Request request{query_of(head.target), body, {}};
  if (body.empty() || !is_form(head.content_type)) return request;
  const Form form = operation.files.empty() ? parse_form(head.content_type, body)
                                            : parse_form(head.content_type, body, operation.files);
  request.upload = form.file;
  request.named_files = form.named_files;
  for (const api::Option* option : operation.options()) {
    for (const auto& field : form.fields) {
      const bool left_blank = field.second.empty();
      // A form may have fields of its own, but a mistyped option must be refused, not ignored.
      if (!left_blank && (equals_ignoring_case(field.first, option->name) ||
                          is_slip_for(api::lower_case(field.first), option->name))) {
        request.parameters.push_back(field);
      }
    }
  }
  return request;
}

}  // namespace tessera::service
