#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "codec/base/thread_pool.h"
#include "codec/study/coding/value_list.h"
#include "codec/study/transforms/principal_components.h"
#include "tests/support/study_streams.h"
#include "tests/support/test_images.h"

namespace tessera::study {
namespace {

Image black_and_white_noise(Size size, int channels) {
  Image image = testing::noise_image(size, channels);
  for (uint8_t& sample : image.samples()) sample = sample < 128 ? 0 : 255;
  return image;
}

Image image_of_kind(size_t kind, Size size, int channels) {
  switch (kind % 5) {
    case 0:
      return testing::synthetic_photo(size, channels);
    case 1:
      return testing::noise_image(size, channels);
    case 2:
      return black_and_white_noise(size, channels);
    default:
      return testing::flat_image(size, channels, kind % 5 == 3 ? 0 : 255);
  }
}

// The first knob at its least, its default and its most.
std::vector<Settings> extremes_of(const Codec& codec) {
  const Knob& knob = codec.knobs[0];
  return {{{{knob.name, knob.minimum}}}, {}, {{{knob.name, knob.maximum}}}};
}

TEST(StudyCodecs, HaveTheirOwnNumbersAndNames) {
  for (const Codec& codec : codecs()) {
    EXPECT_EQ(std::ranges::count(codecs(), codec.id, &Codec::id), 1);
    EXPECT_EQ(find_codec(codec.name), &codec);
    EXPECT_FALSE(codec.knobs.at(0).sweep.empty());
  }
}

TEST(StudyCodecs, ReadBackWhatTheyWroteAtAnySizeAndSetting) {
  std::mt19937 random(5);
  std::vector<Size> sizes = {{1, 1}, {1, 70}, {70, 1}, {2, 2}, {8, 8}, {4099, 2}, {3, 4099}};
  while (sizes.size() < 30) sizes.push_back({1 + int(random() % 70), 1 + int(random() % 70)});
  for (size_t i = 0; i < sizes.size(); ++i) {
    const Image image = image_of_kind(i, sizes[i], i % 2 == 0 ? 3 : 1);
    for (const Codec& codec : codecs()) {
      for (const Settings& settings : extremes_of(codec)) {
        SCOPED_TRACE(std::string(codec.name) + " on image " + std::to_string(i));
        const auto [coded, stream] = testing::study_encode(codec.name, image, settings);
        const Decoded decoded = testing::study_decode(stream);
        ASSERT_EQ(decoded.image.size(), image.size());
        ASSERT_EQ(decoded.image.channels(), image.channels());
        ASSERT_EQ(decoded.digest, coded.payload.digest);
        const Shape shape = {image.size(), image.channels()};
        EXPECT_LE(stream.size(),
                  codec.encode_memory(shape, testing::with_defaults(codec, settings), 1).stream);
      }
    }
  }
}

TEST(StudyCodecs, LoseLittleOrNothingAtTheirFinest) {
  for (size_t kind = 0; kind < 5; ++kind) {
    const Image image = image_of_kind(kind, {67, 45}, 3);
    const auto psnr = [&](std::string_view codec, const Settings& settings) {
      return testing::plain_psnr(
          image, testing::study_decode(testing::study_encode(codec, image, settings).stream).image);
    };
    EXPECT_GT(psnr("block", {{{"quality", 100.0}}}), 57);
    EXPECT_GT(psnr("block", {{{"quality", 100.0}, {"transform", "int:5,3,2,1,3,1,1"}}}), 57);
    EXPECT_GT(psnr("mask", {{{"factor", 0.001}}}), 52);
    EXPECT_EQ(psnr("spectral", {{{"threshold", 0.0}}}), INFINITY);
    EXPECT_EQ(psnr("pca", {{{"components", 45.0}}}), INFINITY);
    EXPECT_EQ(psnr("pca", {{{"variance", 1.0}}}), INFINITY);
  }
}

TEST(StudyCodecs, GiveTheSameBytesAndPixelsOnAnyNumberOfThreads) {
  const Image image = testing::synthetic_photo({523, 301}, 3);
  ThreadPool pool(3);
  for (const Codec& codec : codecs()) {
    const Bytes alone = testing::study_encode(codec.name, image).stream;
    EXPECT_EQ(testing::study_encode(codec.name, image, {}, Executor(&pool)).stream, alone);
    EXPECT_TRUE(testing::same_pixels(testing::study_decode(alone).image,
                                     testing::study_decode(alone, Executor(&pool)).image));
  }
}

TEST(StudyCodecs, StopPartWayWhenTold) {
  const Image image = testing::synthetic_photo({640, 400}, 1);
  const auto expect_stop = [](const std::function<void(const Executor&)>& work) {
    int checks = 0;
    try {
      work(Executor(nullptr, [&] { return ++checks > 2; }));
      ADD_FAILURE() << "It ran to the end.";
    } catch (const Error& error) {
      EXPECT_EQ(error.kind(), ErrorKind::kCancelled);
    }
  };
  for (const Codec& codec : codecs()) {
    SCOPED_TRACE(codec.name);
    const Bytes stream = testing::study_encode(codec.name, image).stream;
    expect_stop([&](const Executor& told) { testing::study_encode(codec.name, image, {}, told); });
    expect_stop([&](const Executor& told) { testing::study_decode(stream, told); });
  }
}

TEST(BlockCodec, CodesTheSameByMatrixAndByFftAndNeverPassesEightToOne) {
  for (size_t kind = 0; kind < 5; ++kind) {
    const Image image = image_of_kind(kind, {96, 64}, 3);
    const Coded by_matrix = testing::study_encode("block", image, {{{"quality", 50.0}}}).coded;
    const Coded by_fft =
        testing::study_encode("block", image, {{{"quality", 50.0}, {"transform", "fft"}}}).coded;
    EXPECT_EQ(by_fft.payload.pieces, by_matrix.payload.pieces);
    EXPECT_GE(8 * by_matrix.payload.bytes(), image.samples().size());
  }
}

TEST(JpagCodec, KeepsToAByteATerm) {
  for (size_t kind = 0; kind < 3; ++kind) {
    const Image image = image_of_kind(kind, {300, 200}, 3);
    for (const double keep : {0.01, 0.1, 0.29, 1.0}) {
      const Bytes stream = testing::study_encode("jpag", image, {{{"keep", keep}}}).stream;
      EXPECT_LE(stream.size(), keep * keep * image.samples().size() + 832);
    }
  }
}

TEST(PrincipalComponents, TruncatedAreAsGoodAsExact) {
  for (size_t kind = 0; kind < 2; ++kind) {
    const Image image = image_of_kind(kind, {260, 200}, 1);
    const PrincipalComponents exact = principal_components(image, 0, {200}, {});
    EXPECT_NEAR(exact.energy_of(200) / exact.total_energy, 1, 1e-9);
    for (const size_t count : {1, 10, 60}) {
      const PrincipalComponents found = principal_components(image, 0, {count}, {});
      const double excess = (found.total_energy - found.energy_of(count)) /
                            (exact.total_energy - exact.energy_of(count));
      EXPECT_LT(10 * std::log10(excess), 0.03) << kind << " " << count;
    }
  }
}

TEST(PcaCodec, RefusesAShareThatNeedsMoreThanItsLimit) {
#ifdef TESSERA_SANITIZED
  GTEST_SKIP() << "A thousand components take minutes under a sanitizer.";
#endif
  try {
    testing::study_encode("pca", testing::noise_image({1400, 1400}, 1), {{{"variance", 1.0}}});
    ADD_FAILURE() << "It was taken.";
  } catch (const Error& error) {
    EXPECT_STREQ(error.code(), "target_unreachable");
  }
}

TEST(ValueList, CarriesEverySizeOfValueAndRun) {
  std::vector<int32_t> values;
  for (int size = 1; size <= 31; ++size) {
    const auto largest = static_cast<int32_t>((int64_t{1} << size) - 1);
    values.insert(values.end(), {largest, -largest, largest / 2 + 1, -(largest / 2 + 1)});
    values.insert(values.end(), size <= 18 ? size_t{1} << (size - 1) : 0, 0);
  }
  const auto source = [&](size_t first, std::span<int32_t> part) {
    std::copy_n(&values[first], part.size(), part.begin());
  };
  const Payload payload = write_values(values.size(), source, {});
  Bytes joined;
  for (const Bytes& piece : payload.pieces) append(joined, piece);
  std::vector<int32_t> read(values.size(), -1);
  const auto sink = [&](size_t first, std::span<const int32_t> part) {
    std::ranges::copy(part, &read[first]);
  };
  ByteReader in(joined);
  EXPECT_EQ(read_values(in, values.size(), sink, {}), payload.digest);
  EXPECT_EQ(read, values);
}

}  // namespace
}  // namespace tessera::study
