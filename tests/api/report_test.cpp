#include "api/report.h"

#include <gtest/gtest.h>

#include <boost/json/parse.hpp>

#include "api/problem.h"
#include "api/wording.h"
#include "codec/writers/writer.h"

namespace tessera::api {
namespace {

Report plain_report() {
  return {.input = {"png", {40, 20}, 1000},
          .output = {"jpeg", {20, 10}, 3, 250},
          .fidelity = metrics::Fidelity(),
          .timing = {1, 2, 3, 4.5}};
}

TEST(Report, WorksOutItsRatios) {
  EXPECT_EQ(report_text(plain_report()),
            R"({"input":{"format":"png","width":40,"height":20,"bytes":1000},)"
            R"("output":{"codec":"jpeg","width":20,"height":10,"bytes":250,"channels":3},)"
            R"("ratio":4.0,"raw_ratio":2.4,"bits_per_pixel":10.0,)"
            R"("fidelity":{"mse":0.0,"psnr":null,"ssim":null},)"
            R"("timing_ms":{"queue":1.0,"decode":2.0,"encode":3.0,"verify":4.5,"total":10.5},)"
            R"("warnings":[]})");
}

TEST(Wording, PutsSettingsAsOptionsAndLeavesOtherTextAlone) {
  EXPECT_EQ(in_option_terms(
                std::string_view("Try `max_bytes = 9`, `quality` or `MetadataPolicy::kStrip`.")),
            "Try max_bytes=9, quality or metadata=strip.");
  EXPECT_EQ(in_option_terms(std::string_view("a `b c` d` `width` `")), "a `b c` d` width `");
}

TEST(Report, FitsAHeaderWithEveryWarningsCode) {
  Report report = plain_report();
  for (int i = 0; i < 60; ++i) {
    report.warnings.push_back({"code_" + std::to_string(i % 15), std::string(500, '\x01')});
  }
  const std::string header = report_header(report);
  EXPECT_LT(header.size(), 2000U);
  EXPECT_EQ(boost::json::parse(header).at("warnings").as_array().size(), 15U);
  EXPECT_EQ(boost::json::parse(report_text(report)).at("warnings").as_array().size(), 60U);
}

TEST(Report, StopsAResultThatFailedItsCrossCheck) {
  EXPECT_NO_THROW(writers::require_passed(CrossCheck{"libjpeg-turbo", true, 0, ""}));
  try {
    writers::require_passed(CrossCheck{"libjpeg-turbo", false, 9, "Its samples differ."});
    FAIL();
  } catch (const Error& error) {
    EXPECT_EQ(problem_from(error).status, 500);
    EXPECT_EQ(problem_from(error).code, "crosscheck_failed");
  }
}

TEST(Problem, IsAsciiJsonWhateverItQuotes) {
  EXPECT_EQ(to_json({415, "unsupported_format", "\"\\\r\n\xC3\xA9\xF0\x9F\x93\xB7\xFF\xC0\x80"}),
            R"({"type":"about:blank","title":"Unsupported Media Type","status":415,)"
            R"("code":"unsupported_format","detail":"\"\\\u000d\u000a\u00e9\ud83d\udcf7)"
            R"(\ufffd\ufffd\ufffd"})"
            "\n");
}

}  // namespace
}  // namespace tessera::api
