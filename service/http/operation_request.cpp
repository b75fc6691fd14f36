#include "service/http/operation_request.h"

#include "api/spelling.h"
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

// A form may have fields of its own, but a mistyped option must be refused, not ignored.
bool is_meant_as_option(std::string_view name, const api::OptionList& options) {
  const std::string lower = api::lower_case(name);
  return api::find_option(name, options) != nullptr ||
         std::ranges::any_of(
             options, [&](const api::Option* option) { return is_slip_for(lower, option->name); });
}

// One warning for them all, since a header has little room.
Warning unknown_fields(const std::vector<std::string_view>& names, const api::OptionList& options) {
  constexpr size_t kMostNamed = 12;
  std::string list;
  std::string advice;
  for (const std::string_view name : std::span(names).first(std::min(names.size(), kMostNamed))) {
    list += (list.empty() ? "" : ", ") + api::in_quotes(name);
    if (const auto likely = api::likely_option(name, options)) {
      advice += " For " + api::in_quotes(name) + ", did you mean " + *likely + "?";
    }
  }
  if (names.size() > kMostNamed)
    list += " and " + std::to_string(names.size() - kMostNamed) + " more";
  return {"unknown_field", "Form fields that name no option were ignored: " + list + "." + advice};
}

void take_fields(const api::Parameters& fields, const api::Operation& operation,
                 api::Request& request) {
  const api::OptionList options = operation.options();
  std::vector<std::string_view> unknown;
  for (const auto& [name, value] : fields) {
    const bool left_blank = api::trimmed(value).empty();
    const std::string option = name.substr(operation.has_named_options ? name.rfind('.') + 1 : 0);
    if (left_blank && api::find_option(option, options) != nullptr) continue;
    if (!left_blank && is_meant_as_option(option, options)) {
      request.parameters.emplace_back(name, value);
    } else if (std::ranges::count(unknown, name) == 0) {
      unknown.emplace_back(name);
    }
  }
  if (!unknown.empty()) request.warnings.push_back(unknown_fields(unknown, options));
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
  request.accept = head.accept;
  if (body.empty() || !is_form(head.content_type)) return request;
  const Form form = operation.files.empty() ? parse_form(head.content_type, body)
                                            : parse_form(head.content_type, body, operation.files);
  request.upload = form.file;
  request.named_files = form.named_files;
  take_fields(form.fields, operation, request);
  return request;
}

}  // namespace tessera::service
