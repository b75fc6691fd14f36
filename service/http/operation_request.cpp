#include "service/http/operation_request.h"

#include "service/http/multipart.h"
#include "service/http/refusal.h"
#include "service/http/target.h"
#include "service/http/text.h"

namespace tessera::service {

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
  const Form form = parse_form(head.content_type, body);
  request.upload = form.file;
  for (const api::Option* option : operation.options()) {
    for (const auto& field : form.fields) {
      const bool left_blank = field.second.empty();
      if (!left_blank && equals_ignoring_case(field.first, option->name)) {
        request.parameters.push_back(field);
      }
    }
  }
  return request;
}

}  // namespace tessera::service
