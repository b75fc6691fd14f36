#include "service/http/multipart.h"

#include <algorithm>
#include <cstring>
#include <optional>
#include <string>
#include <vector>

#include "service/http/refusal.h"
#include "service/http/text.h"

namespace tessera::service {
namespace {

constexpr size_t kLongestBoundary = 200;  // RFC 2046 says 70, which some clients pass
constexpr size_t kMostParts = 256;
constexpr size_t kLongestPartHead = 16 << 10;
constexpr size_t kLongestField = 1 << 10;
constexpr size_t kNotFound = std::string_view::npos;

struct Part {
  std::string_view name;
  std::optional<std::string_view> filename;
  std::string_view content;
};

Refusal malformed_form(const std::string& cause) {
  return {400, "malformed_form",
          cause +
              " Let your HTTP library build the form and its Content-Type, or send the image "
              "itself as the body."};
}

// Removes a token or a quoted string from the front of `text`. Escapes are skipped, not undone.
std::string_view take_value(std::string_view& text) {
  text = trim_blanks(text);
  if (!text.starts_with('"')) return trim_blanks(take_until(text, ";"));
  size_t end = 1;
  while (end < text.size() && text[end] != '"') end += text[end] == '\\' ? 2 : 1;
  const std::string_view value = text.substr(1, end - 1);
  text.remove_prefix(std::min(end, text.size()));
  take_until(text, ";");
  return value;
}

// One parameter of a header value such as `form-data; name="file"`.
std::optional<std::string_view> header_parameter(std::string_view header, std::string_view wanted) {
  take_until(header, ";");
  while (!header.empty()) {
    if (header.find(';') < header.find('=')) {
      take_until(header, ";");
      continue;
    }
    const std::string_view name = trim_blanks(take_until(header, "="));
    const std::string_view value = take_value(header);
    if (equals_ignoring_case(name, wanted)) return value;
  }
  return std::nullopt;
}

// Linear in the body whatever it holds, which string_view::find isn't.
size_t find_bytes(std::string_view text, std::string_view needle, size_t from) {
  if (from >= text.size()) return kNotFound;
  const void* found = memmem(text.data() + from, text.size() - from, needle.data(), needle.size());
  return found == nullptr ? kNotFound : static_cast<const char*>(found) - text.data();
}

// Whether what follows "--boundary" makes it a delimiter, rather than the start of other text.
bool ends_delimiter(std::string_view rest) {
  return rest.starts_with("--") ||
         rest.substr(std::min(rest.find_first_not_of(" \t"), rest.size())).starts_with("\r\n");
}

// Removes and returns what comes before the next delimiter, which goes too.
std::string_view take_until_delimiter(std::string_view& body, std::string_view delimiter) {
  size_t at = find_bytes(body, delimiter, 0);
  while (at != kNotFound && !ends_delimiter(body.substr(at + delimiter.size()))) {
    at = find_bytes(body, delimiter, at + delimiter.size());
  }
  if (at == kNotFound) throw malformed_form("The form ends without its closing boundary.");
  const std::string_view taken = body.substr(0, at);
  body.remove_prefix(at + delimiter.size());
  return taken;
}

// `text` starts with the rest of the delimiter's line.
Part parse_part(std::string_view text) {
  const size_t blank_line = text.substr(0, kLongestPartHead).find("\r\n\r\n");
  const bool head_only = text.size() <= kLongestPartHead && text.ends_with("\r\n");
  if (blank_line == kNotFound && !head_only) {
    throw malformed_form("A part of the form has no blank line after its headers.");
  }
  Part part;
  if (blank_line != kNotFound) part.content = text.substr(blank_line + 4);
  for (std::string_view head = text.substr(0, blank_line); !head.empty();) {
    std::string_view line = take_until(head, "\r\n");
    if (!equals_ignoring_case(take_until(line, ":"), "Content-Disposition")) continue;
    part.name = header_parameter(line, "name").value_or("");
    part.filename = header_parameter(line, "filename");
    if (!part.filename) part.filename = header_parameter(line, "filename*");
  }
  return part;
}

std::vector<Part> split_parts(std::string_view body, std::string_view boundary) {
  const std::string delimiter = "\r\n--" + std::string(boundary);
  const std::string_view opening = std::string_view(delimiter).substr(2);
  if (body.starts_with(opening) && ends_delimiter(body.substr(opening.size()))) {
    body.remove_prefix(opening.size());
  } else if (find_bytes(body, delimiter, 0) == kNotFound) {
    throw malformed_form("The body doesn't hold the boundary that its Content-Type names.");
  } else {
    take_until_delimiter(body, delimiter);
  }
  std::vector<Part> parts;
  while (!body.starts_with("--")) {
    if (parts.size() == kMostParts) {
      throw malformed_form("The form has more than " + std::to_string(kMostParts) + " parts.");
    }
    parts.push_back(parse_part(take_until_delimiter(body, delimiter)));
  }
  return parts;
}

// As `curl -F file=a.jpg` sends, with its @ forgotten.
bool is_line_of_text(std::string_view content) {
  return std::none_of(content.begin(), content.end(), [](unsigned char c) { return c < ' '; });
}

const Part& file_part(const std::vector<Part>& parts) {
  const Part* file = nullptr;
  for (const Part& part : parts) {
    const bool left_blank = part.filename == "" && part.content.empty();  // in a browser's form
    if (!part.filename || left_blank) continue;
    if (file != nullptr) {
      throw Refusal(400, "too_many_files", "The form holds several files. Send one a request.");
    }
    file = &part;
  }
  if (file != nullptr) return *file;
  for (const Part& part : parts) {
    if (!part.filename && part.name == "file" && !is_line_of_text(part.content)) return part;
  }
  throw Refusal(400, "no_file", "The form holds no file. Attach one, as curl -F file=@a.jpg does.");
}

const Part& part_named(const std::vector<Part>& parts, std::string_view name) {
  const auto found = std::ranges::find(parts, name, &Part::name);
  const std::string word(name);
  if (found == parts.end() || (!found->filename && is_line_of_text(found->content))) {
    throw Refusal(400, "no_file",
                  "The form holds no file named " + word + ". Attach one, as curl -F " + word +
                      "=@a.jpg does.");
  }
  if (std::ranges::count(parts, name, &Part::name) > 1) {
    throw Refusal(400, "too_many_files", "The form holds several files named " + word + ".");
  }
  return *found;
}

std::vector<Part> parts_of(std::string_view content_type, ByteSpan body) {
  const std::string_view boundary = header_parameter(content_type, "boundary").value_or("");
  if (boundary.empty() || boundary.size() > kLongestBoundary) {
    throw malformed_form("The Content-Type says multipart/form-data, but has no usable boundary.");
  }
  return split_parts(as_text(body), boundary);
}

void add_field(const Part& part, Form& form) {
  form.fields.emplace_back(part.name.substr(0, kLongestField),
                           part.content.substr(0, kLongestField));
}

}  // namespace

bool is_form(std::string_view content_type) {
  return equals_ignoring_case(trim_blanks(take_until(content_type, ";")), "multipart/form-data");
}

Form parse_form(std::string_view content_type, ByteSpan body) {
  const bool has_boundary = !header_parameter(content_type, "boundary").value_or("").empty();
  if (!has_boundary && !as_text(body).starts_with("--")) return {body, {}};
  const std::vector<Part> parts = parts_of(content_type, body);
  const Part& file = file_part(parts);
  Form form{as_bytes(file.content), {}};
  for (const Part& part : parts) {
    if (&part != &file && !part.filename) add_field(part, form);
  }
  return form;
}

Form parse_form(std::string_view content_type, ByteSpan body,
                std::span<const std::string_view> file_names) {
  const std::vector<Part> parts = parts_of(content_type, body);
  Form form;
  for (const std::string_view name : file_names) {
    form.named_files.push_back(as_bytes(part_named(parts, name).content));
  }
  for (const Part& part : parts) {
    if (std::ranges::count(file_names, part.name) > 0) continue;
    if (!part.filename) {
      add_field(part, form);
    } else if (!part.content.empty()) {
      throw Refusal(400, "too_many_files", "The form holds a file that this route doesn't take.");
    }
  }
  return form;
}

}  // namespace tessera::service
