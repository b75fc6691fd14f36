#include "service/cli/probe_command.h"

#include <algorithm>
#include <cstdio>
#include <system_error>

#include "api/probe.h"
#include "service/cli/file_types.h"
#include "service/cli/files.h"
#include "service/cli/path_arguments.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

// The path itself, unless it is a folder.
std::vector<fs::path> photos_at(const fs::path& path) {
  if (!fs::is_directory(path)) return {path};
  std::vector<fs::path> photos;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path)) {
    const bool photo = named_like_an_image(entry) || named_like_a_raw_file(entry);
    if (photo && entry.is_regular_file()) photos.push_back(entry);
  }
  std::ranges::sort(photos);
  return photos;
}

// One file that can't be read doesn't keep the rest from being listed.
int run_probe(const Arguments& arguments) {
  int status = 0;
  const auto complain = [&](const std::string& message) {
    std::fprintf(stderr, "tessera: %s\n", printable(message).c_str());
    status = 1;
  };
  const auto attempt = [&](const fs::path& path, const auto& read) {
    try {
      return read();
    } catch (const std::system_error& failure) {
      complain(failure.what());  // which names the file
    } catch (const std::exception& failure) {
      complain(path.string() + ": " + failure.what());
    }
    return decltype(read())();
  };
  for (const fs::path& input : inputs_from(arguments)) {
    for (const fs::path& path : attempt(input, [&] { return photos_at(input); })) {
      const std::string line =
          attempt(path, [&] { return api::probe_line(path.native(), read_image_file(path)); });
      write_atomically("-", as_bytes(line));
    }
  }
  return status;
}

}  // namespace

Command probe_command() {
  return {"probe",
          "Print what each photo's headers say, as a line of JSON",
          {inputs_argument("Photos, folders of them, or - for standard input.")},
          run_probe};
}

}  // namespace tessera::service
