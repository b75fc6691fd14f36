#include "api/option.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <cstdio>

#include "api/byte_count.h"
#include "api/spelling.h"
#include "codec/base/error.h"

namespace tessera::api {
namespace {

constexpr std::string_view kYes = "true|1|yes|on";  // "on" is a ticked box in a browser's form
constexpr std::string_view kNo = "false|0|no|off";

// Names from other services, and what does the job here. A short one must be the whole name.
constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kForeignNames = {{
    {"w", "width"},
    {"h", "height"},
    {"q", "quality"},
    {"fm", "codec"},
    {"bg", "background"},
    {"gravity", "focus"},
    {"gps", "metadata=no-location"},
    {"location", "metadata=no-location"},
    {"exif", "metadata=strip"},
    {"chroma", "subsampling"},
}};

// Words that can only mean one of ours.
constexpr std::array<std::pair<std::string_view, std::string_view>, 9> kOtherSpellings = {{
    {"jpg", "jpeg"},
    {"4:4:4", "444"},
    {"4:2:2", "422"},
    {"4:2:0", "420"},
    {"optimised", "optimized"},
    {"display-p3", "p3"},
    {"-90", "270"},
    {"-180", "180"},
    {"-270", "90"},
}};

std::string range_of(const Option& option) {
  std::array<char, 64> text{};
  std::snprintf(text.data(), text.size(), "from %.15g to %.15g", option.minimum, option.maximum);
  return text.data();
}

template <typename T>
std::optional<double> number_in(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  T value{};
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  if (result.ec != std::errc() || result.ptr != end) return std::nullopt;
  return static_cast<double>(value);
}

std::optional<double> within_range(const Option& option, std::optional<double> number) {
  const bool within = number && *number >= option.minimum && *number <= option.maximum;  // not NaN
  return within ? number : std::nullopt;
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
      if (index_among(kYes, text)) return 1;
      if (index_among(kNo, text)) return 0;
      break;
    case OptionType::kInteger:
      if (option.counts_bytes) return within_range(option, parse_byte_count(text));
      return within_range(option, number_in<int64_t>(text));
    case OptionType::kNumber:
      return within_range(option, number_in<double>(text));
    case OptionType::kChoice:
      for (const auto& [other, ours] : kOtherSpellings) {
        if (text == other) text = ours;
      }
      return index_among(option.form, text);
    case OptionType::kText:
      if (option.accepts(text)) return 0;
      break;
  }
  return std::nullopt;
}

// A language writes 90.0 for a whole number that came of a division.
std::string_view without_point_zero(std::string_view item) {
  const size_t point = item.find_first_not_of("+-0123456789");
  return point > 0 && item.ends_with(".0") && point + 2 == item.size() ? item.substr(0, point)
                                                                       : item;
}

// In lower case, and with no blanks at its ends or beside its commas.
std::string tidied(std::string_view written) {
  std::string text;
  for (const std::string_view item : split(written, ','))
    text.append(without_point_zero(trimmed(item))) += ',';
  text.pop_back();
  return lower_case(text);
}

std::vector<std::string_view> words_of(const Option& option) {
  if (option.type == OptionType::kBoolean) return {"true", "false"};
  if (option.type == OptionType::kChoice) return split(option.form, '|');
  return {};
}

std::vector<std::string_view> names_of(const OptionList& options) {
  std::vector<std::string_view> names;
  for (const Option* option : options) names.push_back(option->name);
  return names;
}

const Option& option_named(std::string_view written, const OptionList& known) {
  if (const Option* option = find_option(written, known)) return *option;
  const std::optional<std::string> likely = likely_option(written, known);
  throw invalid_option("There is no option " + in_quotes(written) + " here. " +
                       (known.empty()
                            ? "This takes none."
                            : "The options are " + in_words(names_of(known), " and ") + ".") +
                       (likely ? " Did you mean " + *likely + "?" : ""));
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

const Option* find_option(std::string_view written, const OptionList& known) {
  const std::string name = lower_case(trimmed(written));
  const auto found = std::ranges::find_if(known, [&](const Option* option) {
    return !name.empty() && (option->name == name || option->alias == name);
  });
  return found == known.end() ? nullptr : *found;
}

std::optional<std::string> likely_option(std::string_view written, const OptionList& known) {
  const std::string name = lower_case(trimmed(written));
  for (const auto& [foreign, ours] : kForeignNames) {
    const bool meant =
        foreign.size() <= 2 ? name == foreign : name.find(foreign) != std::string::npos;
    if (meant && find_option(split(ours, '=')[0], known) != nullptr) return std::string(ours);
  }
  std::vector<std::string_view> names = names_of(known);
  for (const Option* option : known) {
    if (option->type == OptionType::kChoice && index_among(option->form, name)) {
      return std::string(option->name) + "=" + name;
    }
    if (!option->alias.empty()) names.push_back(option->alias);
  }
  return std::optional<std::string>(nearest(name, names));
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
      if (option.counts_bytes)
        return "a count of bytes " + range_of(option) + ", such as 500kB or 1.5MiB";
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
  std::string text = tidied(written);
  if (const auto number = interpret(option, text)) return {option.name, *number, std::move(text)};
  throw invalid_option(std::string(option.name) + " must be " + describe_values(option) + ", not " +
                       in_quotes(written) + "." + did_you_mean(text, words_of(option)));
}

const Options::Value* Options::lookup(const Option& option) const {
  const auto found = std::ranges::find(values_, option.name, &Value::name);
  return found == values_.end() ? nullptr : &*found;
}

}  // namespace tessera::api
