#include "service/cli/score_command.h"

#include <string>

#include "api/worded_operation.h"
#include "service/cli/files.h"
#include "service/cli/option_flags.h"
#include "tessera/tessera.h"

namespace tessera::service {
namespace {

int run_score(const Arguments& arguments) {
  ThreadPool pool(threads_from(arguments));
  const Bytes original = read_image_file(arguments.value("original").value_or(""));
  const Bytes result = read_image_file(arguments.value("result").value_or(""));
  const double value =
      api::with_option_terms([&] { return score(original, result, {}, Executor(&pool)); });
  write_atomically("-", as_bytes(std::to_string(value) + "\n"));
  return 0;
}

}  // namespace

Command score_command() {
  return {"score",
          "Print the SSIMULACRA 2 score of one image against another",
          {{.name = "original",
            .help = "An image, or - for standard input.",
            .positional = true,
            .required = true},
           {.name = "result",
            .help = "What was made of it, at the same size.",
            .positional = true,
            .required = true},
           threads_flag()},
          run_score};
}

}  // namespace tessera::service
