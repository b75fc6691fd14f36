#include "service/telemetry/metrics.h"

#include <gtest/gtest.h>

#include "api/problem.h"
#include "codec/writers/writer.h"

namespace tessera::service {
namespace {

// No upload can make a sound encoder fail its cross-check, so this can't be an end-to-end test.
TEST(ServerMetrics, CountAFailedCrossCheck) {
  const Admission admission({});
  Metrics metrics(Config(), admission);
  RequestRecord record;
  CrossCheck check;
  check.ok = false;
  try {
    writers::require_passed(check);
  } catch (const Error& error) {
    record.outcome = api::problem_from(error);
  }
  EXPECT_EQ(record.outcome.status, 500);
  metrics.count(record);
  EXPECT_NE(metrics.scrape(0).find("\ntessera_crosscheck_failures_total 1\n"), std::string::npos);
}

}  // namespace
}  // namespace tessera::service
