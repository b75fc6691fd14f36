#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace tessera::api {

// Names and values as the caller wrote them, already percent-decoded.
using Parameters = std::vector<std::pair<std::string, std::string>>;

enum class OptionType { kBoolean, kInteger, kNumber, kChoice, kText };

// The one declaration of an option. Query strings, flags and validation all come from it.
struct Option {
  std::string_view name;
  OptionType type;
  std::string_view default_value;  // empty if there is none
  std::string_view help;
  double minimum = 0;  // of an integer or a number, inclusive
  double maximum = 0;
  std::string_view form = {};  // a choice's words with | between, or a phrase that describes text
  bool (*accepts)(std::string_view text) = nullptr;  // is given lower case
  bool counts_bytes = false;    // an integer that may end in a unit, as 500kB does
  std::string_view alias = {};  // another name that means the same
};

// Carries the type that Options returns for it.
template <typename T>
struct OptionOf : Option {};

constexpr OptionOf<bool> boolean_option(std::string_view name, std::string_view default_value,
                                        std::string_view help) {
  return {{name, OptionType::kBoolean, default_value, help}};
}

// An integer or a number, as T is.
template <typename T>
constexpr OptionOf<T> ranged_option(std::string_view name, T minimum, T maximum,
                                    std::string_view default_value, std::string_view help) {
  return {{name, std::is_integral_v<T> ? OptionType::kInteger : OptionType::kNumber, default_value,
           help, static_cast<double>(minimum), static_cast<double>(maximum)}};
}

constexpr OptionOf<size_t> bytes_option(std::string_view name, size_t minimum, size_t maximum,
                                        std::string_view default_value, std::string_view help) {
  OptionOf<size_t> option = ranged_option(name, minimum, maximum, default_value, help);
  option.counts_bytes = true;
  return option;
}

// The words are in the order of Enum's values.
template <typename Enum>
constexpr OptionOf<Enum> choice_option(std::string_view name, std::string_view words,
                                       std::string_view default_value, std::string_view help) {
  return {{name, OptionType::kChoice, default_value, help, 0, 0, words}};
}

constexpr OptionOf<std::string> text_option(std::string_view name, std::string_view form,
                                            bool (*accepts)(std::string_view),
                                            std::string_view default_value, std::string_view help) {
  return {{name, OptionType::kText, default_value, help, 0, 0, form, accepts}};
}

template <typename T>
constexpr OptionOf<T> also_called(std::string_view alias, OptionOf<T> option) {
  option.alias = alias;
  return option;
}

using OptionList = std::vector<const Option*>;

// Each option once, in the order first listed.
OptionList join(std::initializer_list<OptionList> lists);

// By its name or its alias, however that was capitalised or padded. Null if there is none.
const Option* find_option(std::string_view written, const OptionList& known);

// What a name that is no option most likely stands for, such as "width" for "w" or
// "metadata=strip" for "strip".
std::optional<std::string> likely_option(std::string_view written, const OptionList& known);

std::string lower_case(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

// The word for one of a choice's values.
template <typename Enum>
std::string word_for(const OptionOf<Enum>& option, Enum value) {
  return std::string(split(option.form, '|').at(static_cast<size_t>(value)));
}

// Such as "a whole number from 1 to 100".
std::string describe_values(const Option& option);

// A request's options, validated.
class Options {
 public:
  // Throws invalid_option for a name that is unknown or repeated, and for a bad value.
  Options(const Parameters& parameters, const OptionList& known);

  bool has(const Option& option) const { return lookup(option) != nullptr; }

  // What the caller gave.
  template <typename T>
  std::optional<T> find(const OptionOf<T>& option) const {
    const Value* value = lookup(option);
    return value ? std::optional<T>(convert<T>(*value)) : std::nullopt;
  }

  // That, or else the default, which the option must have.
  template <typename T>
  T get(const OptionOf<T>& option) const {
    const Value* value = lookup(option);
    return convert<T>(value ? *value : parse(option, option.default_value));
  }

  // Throws invalid_option, saying "NAME can't be used with `context`.", if any of them was given.
  void refuse(const OptionList& options, std::string_view context) const;

 private:
  struct Value {
    std::string_view name;
    double number = 0;  // also a boolean, or the index of a choice
    std::string text;
  };

  template <typename T>
  static T convert(const Value& value) {
    if constexpr (std::is_same_v<T, std::string>) {
      return value.text;
    } else if constexpr (std::is_enum_v<T>) {
      return static_cast<T>(static_cast<int>(value.number));
    } else {
      return static_cast<T>(value.number);
    }
  }

  static Value parse(const Option& option, std::string_view written);
  const Value* lookup(const Option& option) const;

  std::vector<Value> values_;
};

}  // namespace tessera::api
