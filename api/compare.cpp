#include "api/compare.h"

#include "api/compare_options.h"
#include "api/study_json.h"
#include "api/worded_operation.h"

namespace tessera::api {
namespace {

void check_compare(const Parameters& parameters) {
  comparison_settings(Options(parameters, comparison_options()));
}

Task<inspection::Comparison> plan_comparison(const Request& request) {
  const auto [shared, sweeps] =
      comparison_settings(Options(request.parameters, comparison_options()), request.limits);
  return inspection::plan_comparison(request.upload, shared, sweeps, request.threads);
}

Job prepare_compare(const Request& request) {
  const auto task = plan_comparison(request);
  return {task.peak_bytes, task.pixels,
          [task, warnings = request.warnings](const Executor& executor, double queue_ms) {
            inspection::Comparison comparison = task.run(executor);
            comparison.timing.queue = queue_ms;
            comparison.warnings.insert(comparison.warnings.end(), warnings.begin(), warnings.end());
            return comparison_reply(comparison);
          }};
}

}  // namespace

inspection::Comparison run_comparison(const Request& request, const Executor& executor) {
  auto comparison = with_option_terms([&] { return plan_comparison(request).run(executor); });
  comparison.warnings = in_option_terms(std::move(comparison.warnings));
  return comparison;
}

Operation compare_operation() {
  return worded_operation<check_compare, prepare_compare>("compare", comparison_options);
}

}  // namespace tessera::api
