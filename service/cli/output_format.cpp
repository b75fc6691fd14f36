#include "service/cli/output_format.h"

#include <algorithm>

#include "service/cli/file_types.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

std::optional<std::string> given(const Conversion& conversion, std::string_view option) {
  for (const auto& [name, value] : conversion.parameters) {
    if (name == option) return api::lower_case(value);
  }
  return std::nullopt;
}

const api::Option& format_option(const Conversion& conversion) {
  const api::OptionList options = conversion.operation.options();
  return **std::ranges::find(options, conversion.compresses() ? "codec" : "format",
                             &api::Option::name);
}

// The report's forms wrap the image in something else.
std::optional<std::string> wrapping(const Conversion& conversion) {
  const auto response = given(conversion, "response");
  return response == "stream" ? std::nullopt : response;
}

std::string extensions_in_words(const api::Option& option) {
  std::string words;
  for (const std::string_view format : api::split(option.form, '|')) {
    const std::string extension = extension_for(format);
    if (words.find(extension) == words.npos) words += (words.empty() ? "" : ", ") + extension;
  }
  return words;
}

}  // namespace

void choose_for_folder(Conversion& conversion) {
  const api::Option& option = format_option(conversion);
  const auto format = given(conversion, option.name);
  if (format == "auto") {
    throw invalid_option("--codec auto can't name a folder's results. Give one codec.");
  }
  if (const auto wrapped = wrapping(conversion)) {
    conversion.extension = "." + *wrapped;
    return;
  }
  conversion.extension = extension_for(format.value_or(std::string(option.default_value)));
  if (format == "archive") conversion.kind = Conversion::Kind::kArchive;
  if (!conversion.compresses() && conversion.copy_others && !format) {
    conversion.kind = Conversion::Kind::kRestore;
  }
}

void choose_for_file(Conversion& conversion, const fs::path& output) {
  const std::string named(format_named_by(output));
  if (named.empty()) return;
  const api::Option& option = format_option(conversion);
  const std::string flag = "--" + std::string(option.name);
  const std::string ends = "The output's name ends in " + output.extension().string() + ", but ";
  if (const auto wrapped = wrapping(conversion)) {
    if (named == *wrapped) return;
    throw invalid_option(ends + "--response " + *wrapped + " writes no image. End it in ." +
                         *wrapped + ".");
  }
  if (const auto format = given(conversion, option.name)) {
    if (format == "auto") throw invalid_option(ends + "--codec auto may choose another format.");
    if (extension_for(*format) == extension_for(named)) return;
    throw invalid_option(ends + flag + " " + *format + " writes a " + extension_for(*format) +
                         " file. Change one of them.");
  }
  const std::string format = named == "tsr" ? "archive" : named;
  if (std::ranges::count(api::split(option.form, '|'), format) == 0) {
    throw invalid_option(ends + std::string(conversion.operation.name) + " can't write " + format +
                         " files. It writes " + extensions_in_words(option) + ".");
  }
  if (format != option.default_value) conversion.parameters.emplace_back(option.name, format);
}

}  // namespace tessera::service
