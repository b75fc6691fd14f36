#include "api/spelling.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <cstdint>

namespace tessera::api {
namespace {

constexpr size_t kLongestShown = 40;
// Fewer letters than this are the start of too many words.
constexpr size_t kShortestStem = 3;

std::string letters_of(std::string_view text) {
  std::string letters;
  for (const unsigned char c : text.substr(0, kLongestShown)) {
    if (std::isalnum(c) != 0 || c >= 0x80) letters += static_cast<char>(std::tolower(c));
  }
  return letters;
}

// How many letters must be added, removed, replaced or swapped with a neighbour.
size_t edits_between(std::string_view a, std::string_view b) {
  std::array<std::array<size_t, kLongestShown + 1>, kLongestShown + 1> edits{};
  for (size_t i = 0; i <= a.size(); ++i) {
    for (size_t j = 0; j <= b.size(); ++j) {
      size_t& best = edits[i][j];
      best = i + j;
      if (i == 0 || j == 0) continue;
      best = std::min({edits[i - 1][j] + 1, edits[i][j - 1] + 1,
                       edits[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        best = std::min(best, edits[i - 2][j - 2] + 1);
      }
    }
  }
  return edits[a.size()][b.size()];
}

// As "prog" is of "progressive", and "ssim" of "minssim".
bool is_stem_of(std::string_view stem, std::string_view word) {
  return stem.size() >= kShortestStem && (word.starts_with(stem) || word.ends_with(stem));
}

}  // namespace

std::string in_quotes(std::string_view text) {
  std::string shown(text.substr(0, kLongestShown));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
  return "'" + shown + (text.size() > kLongestShown ? "...'" : "'");
}

std::string in_words(const std::vector<std::string_view>& words, std::string_view conjunction) {
  std::string text;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 == words.size() ? conjunction : ", ";
    text += words[i];
  }
  return text;
}

std::optional<std::string_view> nearest(std::string_view written,
                                        const std::vector<std::string_view>& known) {
  const std::string typed = letters_of(written);
  std::optional<std::string_view> best;
  size_t fewest_edits = SIZE_MAX;
  for (const std::string_view word : known) {
    const std::string letters = letters_of(word);
    const size_t edits = edits_between(typed, letters);
    const bool close = edits <= std::max(typed.size(), letters.size()) / 3 ||
                       is_stem_of(typed, letters) || is_stem_of(letters, typed);
    if (close && edits < fewest_edits) {
      best = word;
      fewest_edits = edits;
    }
  }
  return best;
}

std::string did_you_mean(std::string_view written, const std::vector<std::string_view>& known) {
  const std::optional<std::string_view> word = nearest(written, known);
  return word ? " Did you mean " + std::string(*word) + "?" : "";
}

std::string_view trimmed(std::string_view text) {
  // The last three are the no-break space, the zero-width space and the byte-order mark.
  constexpr std::array<std::string_view, 7> kBlanks = {" ",      "\t",     "\r",    "\n",
                                                       "\u00A0", "\u200B", "\uFEFF"};
  for (size_t before = SIZE_MAX; text.size() < before;) {
    before = text.size();
    for (const std::string_view blank : kBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

}  // namespace tessera::api
