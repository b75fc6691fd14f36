// Options as people type them.

#include <gtest/gtest.h>

#include "api/byte_count.h"
#include "api/operation.h"
#include "api/spelling.h"

namespace tessera::api {
namespace {

std::string compress_refusal(const std::string& name, const std::string& value) {
  try {
    std::ranges::find(operations(), "compress", &Operation::name)->check_options({{name, value}});
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

TEST(ByteCount, ReadsEachUnitExactly) {
  const std::vector<std::pair<const char*, uint64_t>> counts = {
      {"500", 500},         {"500.0", 500},        {"500B", 500},        {"500k", 500'000},
      {"500 KB", 500'000},  {"2m", 2'000'000},     {"1.5MB", 1'500'000}, {"4.35k", 4350},
      {".5M", 500'000},     {"1.0009kB", 1000},    {"3KiB", 3072},       {"0.5mib", 1 << 19},
      {"512Mi", 512 << 20}, {"1GiB\r\n", 1 << 30}, {"2G", 2'000'000'000}};
  for (const auto& [text, bytes] : counts) EXPECT_EQ(parse_byte_count(text), bytes) << text;
  EXPECT_EQ(parse_byte_count("1.5", 1024), 1536U);
  EXPECT_EQ(parse_byte_count("3k", 1024), 3000U);
}

TEST(ByteCount, RefusesWhatItMightMisread) {
  for (const char* text : {"", "k", ".", "-1", "1.5", "500.000", "1,5M", "1,000", "1e3", "1kk",
                           "1 000", "5Mbit", "18446744073709551617", "99999999999999G"}) {
    EXPECT_EQ(parse_byte_count(text), std::nullopt) << text;
  }
}

TEST(ByteCount, ReadsBackItsOwnDescription) {
  EXPECT_EQ(describe_bytes(128 << 20), "128 MiB");
  EXPECT_EQ(describe_bytes(500'000), "500 kB");
  for (uint64_t bytes = 1; bytes < uint64_t{1} << 50; bytes = bytes * 10 + bytes % 3 * 1024) {
    EXPECT_EQ(parse_byte_count(describe_bytes(bytes)), bytes);
  }
}

TEST(Typing, ErrorsEndWithTheNearestNameOrValue) {
  const std::vector<std::array<std::string, 3>> slips = {
      {"qaulity", "80", "quality"},
      {"Max-Bytes", "9", "max_bytes"},
      {"maxBytes", "9", "max_bytes"},
      {"ssim", "0.9", "min_ssim"},
      {"hieght", "9", "height"},
      {"h", "9", "height"},
      {"strip", "1", "metadata=strip"},
      {"remove_gps", "1", "metadata=no-location"},
      {"effort", "maximum", "max"},
      {"codec", "wepb", "webp"},
      {"metadata", "no_location", "no-location"},
      {"verify", "ture", "true"}};
  for (const auto& [name, value, right] : slips) {
    const std::string said = compress_refusal(name, value);
    EXPECT_TRUE(said.ends_with(" Did you mean " + right + "?")) << said;
  }
  EXPECT_TRUE(compress_refusal("album", "1").ends_with("."));
  EXPECT_TRUE(compress_refusal("effort", "slow").ends_with("."));
  EXPECT_EQ(nearest(std::string(100'000, 'x'), {"x", "quality"}), std::nullopt);
}

TEST(Typing, AWordWithOneMeaningIsTaken) {
  constexpr auto kWord = choice_option<int>("word", "jpeg|420|90|270|optimized", "jpeg", "");
  const std::vector<std::pair<const char*, int>> words = {
      {"JPG", 0}, {"4:2:0", 1}, {"90.0", 2}, {"-270", 2}, {"-90", 3}, {"optimised", 4}};
  for (const auto& [word, index] : words) {
    EXPECT_EQ(Options({{"word", word}}, {&kWord}).get(kWord), index) << word;
  }
  EXPECT_EQ(compress_refusal("crop", "10.0, 0.0, 80.0, 60.0"), "");
  for (const char* wrong : {"10.5,0,80,60", ".0,0,80,60", "1.0.0,0,80,60"}) {
    EXPECT_NE(compress_refusal("crop", wrong), "") << wrong;
  }
  EXPECT_NE(compress_refusal("fit", "jpg"), "");
}

TEST(Typing, BlanksAndCommonSpellingsChangeNoValue) {
  constexpr auto kCount = also_called("number", ranged_option("count", 1, 100, "", ""));
  constexpr auto kSize = bytes_option("size", 1, 2'000'000, "", "");
  constexpr auto kTicked = boolean_option("ticked", "false", "");
  constexpr auto kList = text_option(
      "list", "", [](std::string_view) { return true; }, "", "");
  const OptionList known = {&kCount, &kSize, &kTicked, &kList};
  for (const char* eighty : {"80\r\n", " 80", "+80", "080", "80.0", "\uFEFF80\u00A0"}) {
    EXPECT_EQ(Options({{" Count ", eighty}}, known).get(kCount), 80) << eighty;
  }
  const Options options(
      {{"number", "7"}, {"size", "1.5 MB"}, {"ticked", "on"}, {"list", "A, b ,c"}}, known);
  EXPECT_EQ(options.get(kCount), 7);
  EXPECT_EQ(options.get(kSize), 1'500'000U);
  EXPECT_TRUE(options.get(kTicked));
  EXPECT_EQ(options.get(kList), "a,b,c");
  EXPECT_THROW(Options({{"size", "2MiB"}}, known), Error);
  EXPECT_THROW(Options({{"count", "1"}, {"number", "1"}}, known), Error);
  EXPECT_THROW(Options({{"", "1"}}, known), Error);
}

}  // namespace
}  // namespace tessera::api
