#include "api/option.h"

#include <gtest/gtest.h>

#include "api/compress_options.h"
#include "codec/formats/write_image.h"
#include "tests/api/calls.h"
#include "tests/support/test_images.h"

namespace tessera::api {
namespace {

void expect_refusal(const Parameters& parameters, const std::string& start,
                    std::string_view operation = "compress") {
  const Bytes upload = formats::write_pnm(testing::flat_image({8, 8}, 3, 0));
  const std::string said = testing::outcome(operation, parameters, upload);
  EXPECT_TRUE(said.starts_with("400 invalid_option: " + start)) << said;
}

TEST(Options, IgnoreCaseAndTakeEachSpellingOfABoolean) {
  const OptionList known = {&kEffort, &kVerify, &kMinPsnr, &kQuality};
  const Options options({{"EFFORT", "Max"}, {"min_PSNR", "3.85e1"}}, known);
  EXPECT_EQ(options.get(kEffort), Effort::kMax);
  EXPECT_EQ(options.find(kMinPsnr), 38.5);
  EXPECT_EQ(options.find(kQuality), std::nullopt);
  EXPECT_EQ(options.get(kQuality), 80);
  for (const char* yes : {"true", "1", "YES"}) {
    EXPECT_TRUE(Options({{"verify", yes}}, known).get(kVerify));
  }
  for (const char* no : {"False", "0", "no"}) {
    EXPECT_FALSE(Options({{"verify", no}}, known).get(kVerify));
  }
}

TEST(Options, HaveValidDefaults) {
  for (const Operation& operation : operations()) {
    for (const Option* option : operation.options()) {
      if (option->default_value.empty()) continue;
      const Parameters given = {{std::string(option->name), std::string(option->default_value)}};
      EXPECT_NO_THROW(Options(given, {option})) << option->name;
    }
  }
}

TEST(Options, NameABadValueAndWhatWouldDo) {
  for (const char* value : {"0", "101", "80.5", "", "8O", "1e2", "99999999999999999999999"}) {
    expect_refusal({{"quality", value}}, "quality must be a whole number from 1 to 100, not '");
  }
  for (const char* value : {"nan", "inf", "0,95", "1.01"}) {
    expect_refusal({{"min_ssim", value}}, "min_ssim must be a number from 0 to 1");
  }
  expect_refusal({{"effort", "slow"}}, "effort must be fast, balanced or max, not 'slow'.");
  expect_refusal({{"background", "white"}}, "background must be a colour as six hex digits");
  for (const char* value : {"", "256,", "0", "1x2x3", "8,8", "1,2,3,4,5,6,7,8,9", "8\r\nA: b"}) {
    expect_refusal({{"sizes", value}}, "sizes must be", "renditions");
  }
}

TEST(Options, NameAnUnknownOrRepeatedOption) {
  expect_refusal({{"qualty", "80"}}, "There is no option 'qualty' here. The options are codec, ");
  expect_refusal({{"quality", "80"}}, "There is no option 'quality'", "decompress");
  expect_refusal({{"width", "8"}, {"Width", "9"}}, "width is given more than once.");
}

TEST(Options, NameAContradiction) {
  expect_refusal({{"lossless", "1"}, {"width", "4"}}, "width can't be used with lossless=true");
  expect_refusal({{"quality", "9"}, {"min_psnr", "30"}}, "min_psnr can't be used with quality");
  expect_refusal({{"huffman", "standard"}, {"progressive", "1"}}, "progressive can't be used");
  expect_refusal({{"lossless", "1"}}, "lossless=true repacks a JPEG, and this upload is pnm.");
}

}  // namespace
}  // namespace tessera::api
