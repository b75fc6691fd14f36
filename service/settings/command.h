#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace tessera::service {

// A flag or a positional argument. Subcommands are plain data so that only main.cpp, which turns
// them into a parser, has to compile CLI11.
struct Argument {
  enum class Kind {
    kValue,    // --name VALUE
    kBoolean,  // --name, which reads as "true", or --name=VALUE
    kList,     // one or more values
  };

  std::string name;  // "max-bytes" is --max-bytes, unless positional
  std::string help;
  Kind kind = Kind::kValue;
  bool positional = false;
  bool required = false;
  std::string aliases = {};      // such as "-o" or "--max_bytes", with commas between
  std::string value_name = {};   // for --help, such as "SECONDS"
  std::string environment = {};  // the variable to read when the flag is absent
};

// What the user gave, by Argument::name.
struct Arguments {
  std::map<std::string, std::vector<std::string>> given;

  std::optional<std::string> value(const std::string& name) const;
  std::vector<std::string> values(const std::string& name) const;
  // Throws an Error that names the flag unless it is a whole number in the range.
  std::optional<uint64_t> number(const std::string& name, uint64_t least, uint64_t most) const;
  // Likewise a count of bytes, such as 500kB. A bare number counts `bare_unit`s.
  std::optional<uint64_t> bytes(const std::string& name, uint64_t bare_unit, uint64_t least,
                                uint64_t most) const;
};

struct Command {
  std::string name;
  std::string help;
  std::vector<Argument> arguments;
  // Returns the exit status. An exception is printed, and gives status 2 if it is an Error of kind
  // kInvalidArgument and otherwise 1.
  std::function<int(const Arguments&)> run;
};

}  // namespace tessera::service
