#include <gtest/gtest.h>

#include <boost/json/parse.hpp>
#include <cmath>

#include "codec/formats/write_image.h"
#include "codec/writers/study_writer.h"
#include "tests/api/calls.h"
#include "tests/support/read_image.h"
#include "tests/support/study_streams.h"
#include "tests/support/test_images.h"

namespace tessera::api {
namespace {

class StudyRoutes : public ::testing::Test {
 protected:
  static Image opened(ByteSpan file) { return testing::read_image(file); }

  boost::json::value json_from(std::string_view route, const Parameters& parameters) const {
    return boost::json::parse(as_text(testing::call(route, parameters, upload_).body));
  }

  void expect_refusal(std::string_view route, const Parameters& parameters,
                      std::string_view start) const {
    const std::string outcome = testing::outcome(route, parameters, upload_);
    EXPECT_TRUE(outcome.starts_with("400 invalid_option: " + std::string(start))) << outcome;
  }

  Image image_ = testing::synthetic_photo({75, 64}, 3);
  Bytes upload_ = formats::write_pnm(image_);
};

TEST_F(StudyRoutes, CompressReportsWhatDecompressGives) {
  for (const study::Codec& codec : study::codecs()) {
    SCOPED_TRACE(codec.name);
    const Reply reply = testing::call(
        "compress", {{"codec", std::string(codec.name)}, {"metrics", "full"}}, upload_);
    EXPECT_EQ(reply.content_type, "application/vnd.tessera");
    const auto report = boost::json::parse(reply.report);
    EXPECT_EQ(report.at_pointer("/output/codec").as_string(), codec.name);
    EXPECT_EQ(report.at_pointer("/output/bytes"), reply.body.size());
    EXPECT_EQ(report.at_pointer("/crosscheck/reference"), "roundtrip");
    EXPECT_NEAR(
        report.at_pointer("/fidelity/psnr").as_double(),
        testing::plain_psnr(image_, opened(testing::call("decompress", {}, reply.body).body)),
        0.001);

    const auto& bits = report.at("bits");
    int64_t sum = bits.at("headers").as_int64() + bits.at("framing").as_int64();
    for (const auto& channel : bits.at("channels").as_object()) {
      for (const auto& part : channel.value().as_object()) sum += part.value().as_int64();
    }
    EXPECT_EQ(sum, 8 * reply.body.size());
  }
}

TEST_F(StudyRoutes, CompressNamesAnOptionThatTheCodecCantHonour) {
  expect_refusal("compress", {{"codec", "heic"}}, "codec must be jpeg, webp,");
  expect_refusal("compress", {{"keep", "0.5"}}, "keep can't");
  expect_refusal("compress", {{"codec", "mask"}, {"quality", "50"}}, "quality can't");
  expect_refusal("compress", {{"codec", "block"}, {"effort", "fast"}}, "effort can't");
  expect_refusal("compress", {{"codec", "block"}, {"lossless", "1"}}, "lossless can't");
  expect_refusal("compress", {{"codec", "block"}, {"metadata", "keep"}}, "metadata can't");
  expect_refusal("compress", {{"codec", "block"}, {"transform", "int:9,8,7,6,3,1,1"}},
                 "transform must");
  expect_refusal("compress", {{"codec", "jpag"}, {"keep", "0"}}, "keep must");
  expect_refusal("compress", {{"codec", "pca"}, {"components", "5"}, {"variance", "0.9"}},
                 "components can't");
}

TEST_F(StudyRoutes, DecompressSaysWhatIsWrongWithAStream) {
  const auto outcome = [](ByteSpan stream) { return testing::outcome("decompress", {}, stream); };
  Bytes stream = testing::call("compress", {{"codec", "JPAG"}}, upload_).body;
  EXPECT_TRUE(outcome(ByteSpan(stream).first(100)).starts_with("422 truncated_stream"));
  stream[100] ^= 1;
  EXPECT_TRUE(outcome(stream).starts_with("422 damaged_stream"));
  stream[4] = 3;
  EXPECT_TRUE(outcome(stream).starts_with("422 newer_version"));
}

TEST_F(StudyRoutes, TheRoundTripCatchesAStreamThatDecodesToOtherValues) {
  for (const study::Codec& codec : study::codecs()) {
    const auto [coded, stream] = testing::study_encode(codec.name, image_);
    EXPECT_EQ(writers::round_trip(stream, coded.payload.digest, {}).size(), image_.size());
    for (size_t back = 10; back < 40; ++back) {
      Bytes wrong = stream;
      wrong[wrong.size() - back] ^= 0x10;
      study::seal_container(wrong);
      try {
        writers::round_trip(wrong, coded.payload.digest, {});
        ADD_FAILURE() << codec.name << " passed with byte -" << back << " changed";
      } catch (const Error& error) {
        EXPECT_STREQ(error.code(), "crosscheck_failed");
      }
    }
  }
}

TEST_F(StudyRoutes, CompareGivesWhatCompressWould) {
  const auto results = json_from("compare", {}).at("results").as_array();
  ASSERT_EQ(results.size(), 30);
  for (size_t i = 0; i < 5; ++i) {
    EXPECT_EQ(results[i].at_pointer("/options/quality"), (std::array{10, 25, 50, 75, 90}[i]));
  }
  for (const auto& result : results) {
    Parameters parameters = {{"codec", result.at("codec").as_string().c_str()},
                             {"response", "json"}};
    for (const auto& option : result.at("options").as_object()) {
      const auto& value = option.value();
      parameters.emplace_back(option.key(), value.is_string()  ? value.as_string().c_str()
                                            : value.is_int64() ? std::to_string(value.as_int64())
                                                               : std::to_string(value.as_double()));
    }
    SCOPED_TRACE(::testing::PrintToString(parameters));
    const auto report = json_from("compress", parameters);
    // pca's shared decomposition is deeper, and so a little more exact, than a lone run's.
    const double slack = result.at("codec") == "pca" ? 0.01 : 0;
    const auto bytes = report.at_pointer("/output/bytes").to_number<double>();
    EXPECT_NEAR(result.at("bytes").to_number<double>(), bytes, slack * bytes);
    const double mse = report.at_pointer("/fidelity/mse").as_double();
    EXPECT_NEAR(result.at_pointer("/fidelity/mse").as_double(), mse, slack * mse);
  }
}

TEST_F(StudyRoutes, CompareRunsWhatIsListedAndNoMoreThanItsLimit) {
  const auto results =
      json_from("compare", {{"codecs", "PCA,mask"}, {"variance", "0.5,0.99"}, {"factor", "2"}})
          .at("results")
          .as_array();
  ASSERT_EQ(results.size(), 3);
  EXPECT_GE(results[1].at_pointer("/details/variance").as_double(), 0.99);
  EXPECT_EQ(results[2].at_pointer("/options/factor"), 2.0);

  expect_refusal("compare", {{"quality", "1,2,3,4,5,6,7,8,9,10,11"}}, "That is 42 runs");
  expect_refusal("compare", {{"quality", "50,101"}}, "quality must be a whole number");
  expect_refusal("compare", {{"quality", "50,"}}, "quality must be numbers");
  expect_refusal("compare", {{"codecs", "jpeg,gif"}}, "codecs must be");
  expect_refusal("compare", {{"codecs", "jpeg"}, {"keep", "0.5"}}, "keep can't");
  expect_refusal("compare", {{"codecs", "pca"}, {"effort", "max"}}, "effort can't");
}

TEST_F(StudyRoutes, TheErrorViewIsTheDifferenceTimesTheGain) {
  for (const Parameters& choice : {Parameters{{"quality", "30"}}, {{"codec", "spectral"}}}) {
    const Image result = opened(
        testing::call("decompress", {}, testing::call("compress", choice, upload_).body).body);
    Parameters view = choice;
    view.insert(view.end(), {{"view", "error"}, {"gain", "9"}});
    const Image error = opened(testing::call("inspect", view, upload_).body);
    ASSERT_EQ(error.samples().size(), image_.samples().size());
    for (size_t i = 0; i < error.samples().size(); ++i) {
      ASSERT_EQ(error.samples()[i],
                std::clamp(128 + 9 * (image_.samples()[i] - result.samples()[i]), 0, 255));
    }
  }
}

TEST_F(StudyRoutes, TheSpectrumOfStripesIsOnePointBesideTheMean) {
  Image stripes({64, 16}, 1);
  for (size_t i = 0; i < stripes.samples().size(); ++i) {
    stripes.samples()[i] = std::lround(128 + 100 * std::cos(M_PI * (2 * (i % 64) + 1) * 5 / 128));
  }
  const Image spectrum =
      opened(testing::call("inspect", {{"view", "spectrum"}}, formats::write_pnm(stripes)).body);
  ASSERT_EQ(spectrum.size(), stripes.size());
  EXPECT_EQ(spectrum.row(0)[0], 255);
  EXPECT_EQ(spectrum.row(0)[5], 237);  // ln(2263) / ln(4097)
  EXPECT_EQ(std::ranges::count_if(spectrum.samples(), [](int shade) { return shade > 100; }), 2);
}

TEST_F(StudyRoutes, TheBasisViewNeedsNoUpload) {
  const Image basis = opened(testing::call("inspect", {{"view", "basis"}, {"size", "2"}}, {}).body);
  ASSERT_EQ(basis.size(), (Size{518, 518}));
  // At n = 2 every entry is a half or minus a half.
  const auto at = [&](int x, int y) { return basis.row(66 + 129 * y)[66 + 129 * x]; };
  for (int i = 0; i < 16; ++i) {
    EXPECT_NEAR(at(i % 4, i / 4), (i % 4 == 3) == (i / 4 == 3) ? 191.5 : 64.5, 0.5) << i;
  }
}

TEST_F(StudyRoutes, EigenvalueSharesFallAndAddUpToOne) {
  const auto channels =
      json_from("inspect", {{"view", "eigenvalues"}, {"components", "1024"}}).at("channels");
  for (const char* name : {"r", "g", "b"}) {
    const auto& shares = channels.at(name).at("shares").as_array();
    EXPECT_EQ(shares.size(), 64);
    EXPECT_TRUE(std::ranges::is_sorted(shares, std::greater(),
                                       [](const auto& share) { return share.as_double(); }));
    EXPECT_NEAR(channels.at(name).at("cumulative").as_array().back().as_double(), 1, 1e-6);
  }
}

TEST_F(StudyRoutes, TheBlockViewTracesTheWorkedBlock) {
  const std::array<uint8_t, 64> block = {
      182, 161, 152, 164, 165, 171, 188, 191, 160, 157, 169, 176, 179, 177, 181, 189,
      173, 176, 179, 180, 187, 182, 169, 175, 190, 186, 183, 176, 182, 184, 169, 164,
      185, 195, 189, 178, 176, 183, 180, 167, 185, 190, 189, 185, 177, 175, 177, 170,
      184, 171, 182, 185, 180, 174, 172, 174, 175, 186, 179, 178, 180, 182, 181, 184};
  upload_ = formats::write_pnm({block.data(), 8, 8, 1});
  const auto trace =
      json_from("inspect", {{"view", "block"}, {"x", "7"}, {"quality", "50"}, {"effort", "fast"}});
  EXPECT_EQ(trace.at_pointer("/pixels/1/0"), 160);
  EXPECT_NEAR(trace.at_pointer("/dct/0/0").as_double(), 399.1, 0.05);
  EXPECT_EQ(trace.at("bits"), "110110011101101000010111100101001110101111101011010");
  EXPECT_EQ(trace.at_pointer("/decoded/0/7"), 197);
}

TEST_F(StudyRoutes, InspectNamesAnOptionThatTheViewCantHonour) {
  expect_refusal("inspect", {{"view", "spectrum"}, {"gain", "2"}}, "gain can't");
  expect_refusal("inspect", {{"view", "block"}, {"codec", "pca"}}, "codec can't");
  expect_refusal("inspect", {{"view", "block"}, {"x", "75"}}, "x and y must");
  expect_refusal("inspect", {{"view", "error"}, {"factor", "2"}}, "factor can't");
}

}  // namespace
}  // namespace tessera::api
