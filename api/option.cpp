#include "api/option.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdio>

#include "codec/base/error.h"

namespace tessera::api {
namespace {

// A caller's text, made short and safe to print on a terminal.
std::string quoted(std::string_view text) {
  constexpr size_t kLongest = 40;
  std::string shown(text.substr(0, kLongest));
  std::ranges::replace_if(
      shown, [](unsigned char c) { return c < 0x20 || c == 0x7F; }, '?');
  return "'" + shown + (text.size() > kLongest ? "...'" : "'");
}

std::string in_words(const std::vector<std::string_view>& words, std::string_view conjunction) {
  std::string text;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 == words.size() ? conjunction : ", ";
    text += words[i];
  }
  return text;
}

std::string range_of(const Option& option) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "from %.15g to %.15g", option.minimum, option.maximum);
  return text.data();
}

template <typename T>
std::optional<double> number_within(const Option& option, std::string_view text) {
  T value{};
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  const auto number = static_cast<double>(value);
  const bool within = number >= option.minimum && number <= option.maximum;  // false for NaN
  if (result.ec != std::errc() || result.ptr != end || !within) return std::nullopt;
  return number;
}

std::optional<double> index_among(std::string_view words, std::string_view word) {
  const auto choices = split(words, '|');
  const auto found = std::ranges::find(choices, word);
  if (found == choices.end()) return std::nullopt;
  return static_cast<double>(found - choices.begin());
}

std::optional<double> interpret(const Option& option, std::string_view text) {
  switch (option.type) {
    case OptionType::kBoolean:
      if (index_among("true|1|yes", text)) return 1;
      if (index_among("false|0|no", text)) return 0;
      break;
    case OptionType::kInteger:
      return number_within<int64_t>(option, text);
    case OptionType::kNumber:
      return number_within<double>(option, text);
    case OptionType::kChoice:
      return index_among(option.form, text);
    case OptionType::kText:
      if (option.accepts(text)) return 0;
      break;
  }
  return std::nullopt;
}

const Option& option_named(std::string_view written, const OptionList& known) {
  const std::string name = lower_case(written);
  std::vector<std::string_view> names;
  for (const Option* option : known) {
    if (option->name == name) return *option;
    names.push_back(option->name);
  }
  throw invalid_option("There is no option " + quoted(written) + " here. The options are " +
                       in_words(names, " and ") + ".");
}

}  // namespace

OptionList join(std::initializer_list<OptionList> lists) {
  OptionList joined;
  for (const OptionList& list : lists) {
    for (const Option* option : list) {
      if (std::ranges::find(joined, option) == joined.end()) joined.push_back(option);
    }
  }
  return joined;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    parts.push_back(text.substr(0, end));
  }
  return parts;
}

std::string describe_values(const Option& option) {
  switch (option.type) {
    case OptionType::kBoolean:
      return "true or false";
    case OptionType::kInteger:
      return "a whole number " + range_of(option);
    case OptionType::kNumber:
      return "a number " + range_of(option);
    case OptionType::kChoice:
      return in_words(split(option.form, '|'), " or ");
    case OptionType::kText:
      break;
  }
  return std::string(option.form);
}

Options::Options(const Parameters& parameters, const OptionList& known) {
  for (const auto& [name, written] : parameters) {
    const Option& option = option_named(name, known);
    if (has(option)) {
      throw invalid_option(std::string(option.name) + " is given more than once. Give it once.");
    }
    values_.push_back(parse(option, written));
  }
}

void Options::refuse(const OptionList& options, std::string_view context) const {
  for (const Option* option : options) {
    if (!has(*option)) continue;
    throw invalid_option(std::string(option->name) + " can't be used with " + std::string(context) +
                         ". Leave one of them out.");
  }
}

Options::Value Options::parse(const Option& option, std::string_view written) {
  std::string text = lower_case(written);
  if (const auto number = interpret(option, text)) return {option.name, *number, std::move(text)};
  throw invalid_option(std::string(option.name) + " must be " + describe_values(option) + ", not " +
                       quoted(written) + ".");
}

const Options::Value* Options::lookup(const Option& option) const {
  const auto found = std::ranges::find(values_, option.name, &Value::name);
  return found == values_.end() ? nullptr : &*found;
}

}  // namespace tessera::api
