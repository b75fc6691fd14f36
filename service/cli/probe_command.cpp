#include "service/cli/probe_command.h"

#include <cstdio>

#include "api/probe.h"
#include "service/cli/files.h"

namespace tessera::service {
namespace {

// One file that can't be read doesn't keep the rest from being listed.
int run_probe(const Arguments& arguments) {
  int status = 0;
  for (const std::string& path : arguments.values("input")) {
    std::string line;
    try {
      line = api::probe_line(path, read_image_file(path));
    } catch (const std::exception& failure) {
      std::fprintf(stderr, "tessera: %s\n", printable(path + ": " + failure.what()).c_str());
      status = 1;
    }
    write_atomically("-", as_bytes(line));
  }
  return status;
}

}  // namespace

Command probe_command() {
  return {"probe",
          "Print what each photo's headers say, as a line of JSON",
          {{.name = "input",
            .help = "Photos, or - for standard input.",
            .kind = Argument::Kind::kList,
            .positional = true,
            .required = true}},
          run_probe};
}

}  // namespace tessera::service
