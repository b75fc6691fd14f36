#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Words for errors about what a person typed.
namespace tessera::api {

// The caller's text in quotes, made short and safe to print on a terminal.
std::string in_quotes(std::string_view text);

// Such as "a, b or c", where `conjunction` is " or ".
std::string in_words(const std::vector<std::string_view>& words, std::string_view conjunction);

// The known word that `written` is most likely a slip for, if any is close. Letter case and
// punctuation don't count, so "--Max-Bytes" finds "max_bytes".
std::optional<std::string_view> nearest(std::string_view written,
                                        const std::vector<std::string_view>& known);

// " Did you mean WORD?" for the nearest word, to follow an error's last sentence, or else nothing.
std::string did_you_mean(std::string_view written, const std::vector<std::string_view>& known);

// Without the blanks, line ends and invisible marks that files and pasting leave around a value.
std::string_view trimmed(std::string_view text);

}  // namespace tessera::api
