#include "service/http/sending_mistakes.h"

#include <algorithm>
#include <array>
#include <string>

#include "service/http/multipart.h"

namespace tessera::service {
namespace {

constexpr size_t kSampleBytes = 64 << 10;
constexpr size_t kLongestPath = 255;

bool holds(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

bool is_form_body(std::string_view body) {
  return body.starts_with("--") && holds(body, "form-data;");
}

// Read as UTF-8, which has no byte FF, the others that don't fit become U+FFFD. Read as Latin-1,
// the byte that starts a JPEG or a PNG is widened.
bool was_read_as_text(std::string_view body) {
  return (holds(body, "\uFFFD") && !holds(body, "\xFF")) || body.starts_with("\u00FF\u00D8") ||
         body.starts_with("\u0089PNG");
}

bool is_spelled_out(std::string_view body) {
  // JSON, a data: URL, JPEG and PNG in percent signs, and JPEG, PNG, WebP and HEIF in base64.
  constexpr std::array<std::string_view, 8> kStarts = {"{",    "data:", "%FF%D8", "%89PNG",
                                                       "/9j/", "iVBOR", "UklGR",  "AAAA"};
  return std::ranges::any_of(kStarts,
                             [&](std::string_view start) { return body.starts_with(start); });
}

bool is_file_name(std::string_view body) {
  return body.size() <= kLongestPath && holds(body, ".") &&
         std::ranges::none_of(body, [](unsigned char c) { return c < ' '; });
}

bool was_stripped(std::string_view body) {
  const auto is_printable = [](char c) { return c >= ' ' && c <= '~'; };
  return body.find_first_of(std::string_view("\0\r\n", 3)) == std::string_view::npos &&
         !std::ranges::all_of(body, is_printable);
}

struct Mistake {
  bool (*shows_in)(std::string_view body);
  std::string_view explanation;
};

constexpr std::array<Mistake, 5> kMistakes = {{
    {is_form_body,
     "The body is a form, but its Content-Type doesn't say so. Let your HTTP library set that "
     "header."},
    {was_read_as_text,
     "The file was turned into text on its way here. Read it and send it as bytes."},
    {is_spelled_out,
     "The body looks like JSON, base64 or other encoded text. Send the file's own bytes, as curl "
     "--data-binary @photo.jpg does."},
    {is_file_name,
     "The body looks like a file's name or address. Send the file's own bytes: curl --data-binary "
     "@photo.jpg needs its @."},
    {was_stripped,
     "The body has no zero bytes or line ends, which curl -d strips from a file. Send it with curl "
     "--data-binary @photo.jpg."},
}};

}  // namespace

void explain_sending_mistake(api::Problem& problem, std::string_view content_type, ByteSpan body) {
  // Garbled headers may also claim a huge size.
  const bool unreadable =
      problem.status == 415 || problem.status == 422 || problem.code == "image_too_large";
  if (!unreadable || body.empty() || is_form(content_type)) return;
  const std::string_view sample = as_text(body).substr(0, kSampleBytes);
  for (const Mistake& mistake : kMistakes) {
    if (!mistake.shows_in(sample)) continue;
    problem.detail = std::string(mistake.explanation) + " As it arrived: " + problem.detail;
    return;
  }
}

}  // namespace tessera::service
