#include "service/cli/probe_command.h"

#include <cstdio>

#include "api/probe.h"
#include "service/cli/file_types.h"
#include "service/cli/files.h"
#include "service/cli/path_arguments.h"

namespace tessera::service {
namespace {

// In a folder, the rest are videos, sidecars and the like.
bool is_listed(const Entry& entry) {
  return entry.kind == Entry::Kind::kNamed || entry.kind == Entry::Kind::kClosed ||
         (entry.is_file() && extension_of(entry.name) != kStreamExtension &&
          (named_like_an_image(entry.name) || named_like_a_raw_file(entry.name)));
}

// One file that can't be read doesn't keep the rest from being listed.
int run_probe(const Arguments& arguments) {
  int status = 0;
  for (const std::filesystem::path& input : inputs_from(arguments)) {
    InputTree({input}, {}).visit([&](const Entry& entry) {
      if (!is_listed(entry)) return;
      const std::string path = entry.path();
      std::string line;
      try {
        line = api::probe_line(path, read_image_file(path));
      } catch (const std::exception& failure) {
        std::fprintf(stderr, "tessera: %s\n", printable(path + ": " + failure.what()).c_str());
        status = 1;
      }
      write_atomically("-", as_bytes(line));
    });
  }
  return status;
}

}  // namespace

Command probe_command() {
  return {"probe",
          "Print what each photo's headers say, as a line of JSON",
          {inputs_argument("Photos or folders, or - for standard input.")},
          run_probe};
}

}  // namespace tessera::service
