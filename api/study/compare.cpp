#include "api/study/operations.h"
#include "api/study/study_json.h"

namespace tessera::api {
namespace {

void check_compare(const Parameters& parameters) {
  comparison_settings(Options(parameters, comparison_options()));
}

Job prepare_compare(const Request& request) {
  const ComparisonPlan plan = plan_comparison(request);
  return {comparison_memory(plan, request.threads), plan.load.info.size.pixels(),
          [plan](const Executor& executor, double queue_ms) {
            Comparison comparison = compare(plan, executor);
            comparison.timing.queue = queue_ms;
            return comparison_reply(comparison);
          }};
}

}  // namespace

Operation compare_operation() {
  return {"compare", check_compare, prepare_compare, comparison_options};
}

}  // namespace tessera::api
