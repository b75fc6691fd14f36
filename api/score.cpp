#include "api/score.h"

#include <array>

#include "api/json.h"
#include "api/worded_operation.h"
#include "tessera/tessera.h"

namespace tessera::api {
namespace {

constexpr std::array<std::string_view, 2> kScoredFiles = {"original", "result"};

OptionList score_options() { return {}; }

void check_score(const Parameters& parameters) {
  static_cast<void>(Options(parameters, score_options()));
}

Job prepare_score(const Request& request) {
  check_score(request.parameters);
  const std::vector<ByteSpan>& files = request.named_files;
  if (files.size() != kScoredFiles.size()) {
    throw Error(ErrorKind::kInvalidArgument, "no_file",
                "Send a form with two files, as curl -F original=@a.png -F result=@b.jpg does.");
  }
  const Task<metrics::Fidelity> task =
      plan_score(files[0], files[1], request.limits, request.threads);
  return {task.peak_bytes, task.pixels, [task](const Executor& executor, double) {
            const std::string text = to_text(fidelity_json(task.run(executor))) + "\n";
            return Reply{"application/json", {text.begin(), text.end()}, {}, {}};
          }};
}

}  // namespace

Operation score_operation() {
  Operation operation = worded_operation<check_score, prepare_score>("score", score_options);
  operation.files = kScoredFiles;
  return operation;
}

}  // namespace tessera::api
