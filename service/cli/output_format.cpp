#include "service/cli/output_format.h"

#include <algorithm>

#include "service/cli/file_types.h"
#include "tessera/archive.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

// The word that was given for one of the operation's choices.
std::optional<std::string> chosen(const Conversion& conversion, std::string_view name) {
  const api::OptionList options = conversion.operation.options();
  const api::Option* option = api::find_option(name, options);
  if (option == nullptr) return std::nullopt;
  const api::OptionOf<int> choice = {*option};
  const auto index = api::Options(conversion.parameters, options).find(choice);
  return index ? std::optional(api::word_for(choice, *index)) : std::nullopt;
}

const api::Option& format_option(const Conversion& conversion) {
  return *api::find_option(conversion.compresses() ? "codec" : "format",
                           conversion.operation.options());
}

// The report's forms wrap the image in something else.
std::optional<std::string> wrapping(const Conversion& conversion) {
  const auto response = chosen(conversion, "response");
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
  const auto format = chosen(conversion, option.name);
  if (format == "auto") {
    throw invalid_option("--codec auto can't name a folder's results. Give one codec.");
  }
  if (const auto wrapped = wrapping(conversion)) {
    conversion.extension = "." + *wrapped;
    return;
  }
  conversion.extension = extension_for(format.value_or(std::string(option.default_value)));
  if (format == "archive") conversion.kind = Conversion::Kind::kArchive;
  conversion.restores_archives = !conversion.compresses() && !format;
  if (conversion.restores_archives && conversion.copy_others) {
    conversion.kind = Conversion::Kind::kRestore;
  }
}

void choose_for_file(Conversion& conversion, const fs::path& output, ByteSpan upload) {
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
  if (const auto format = chosen(conversion, option.name)) {
    if (format == "auto") throw invalid_option(ends + "--codec auto may choose another format.");
    if (extension_for(*format) == extension_for(named)) return;
    throw invalid_option(ends + flag + " " + *format + " writes a " + extension_for(*format) +
                         " file. Change one of them.");
  }
  if (!conversion.compresses()) {
    conversion.prepare(upload);  // so that an archive whose start is damaged is called that
    if (is_archive(upload)) {
      if (named == "jpeg") return;
      throw invalid_option(ends + "an archive gives back its JPEG. End the name in .jpg.");
    }
  }
  if (std::ranges::count(api::split(option.form, '|'), named) == 0) {
    throw invalid_option(ends + std::string(conversion.operation.name) + " can't write " + named +
                         " files. It writes " + extensions_in_words(option) + ".");
  }
  if (named != option.default_value) conversion.parameters.emplace_back(option.name, named);
}

}  // namespace tessera::service
