#include <gtest/gtest.h>

#include "tests/support/corpus.h"
#include "tests/support/read_image.h"
#include "tests/support/simd_targets.h"
#include "tests/support/study_streams.h"
#include "tests/support/test_images.h"

namespace tessera::study {
namespace {

Bytes small_stream(std::string_view codec = "mask") {
  return testing::study_encode(codec, testing::synthetic_photo({19, 10}, 3)).stream;
}

// The error's code, or "ok".
std::string verdict_on(ByteSpan stream, const ImageLimits& limits = {}) {
  if (!is_container(stream)) return "not_tsr";
  try {
    decode(open_container(stream, limits), {});
    return "ok";
  } catch (const Error& error) {
    return error.code();
  }
}

TEST(Container, NamesEveryCutAsOne) {
  const Bytes stream = small_stream();
  EXPECT_EQ(verdict_on(stream), "ok");
  for (size_t size = 2; size < stream.size(); ++size) {
    EXPECT_EQ(verdict_on(ByteSpan(stream).first(size)), "truncated_stream") << size;
  }
}

TEST(Container, NamesEveryFlippedBitAsDamage) {
  const Bytes stream = small_stream();
  for (size_t bit = 0; bit < 8 * stream.size(); ++bit) {
    Bytes damaged = stream;
    damaged[bit / 8] ^= 1 << bit % 8;
    EXPECT_EQ(verdict_on(damaged), "damaged_stream") << bit;
  }
  Bytes longer = stream;
  longer.push_back('\n');
  EXPECT_EQ(verdict_on(longer), "damaged_stream");
}

TEST(Container, NamesANewerVersionOrCodec) {
  EXPECT_EQ(verdict_on(as_bytes("\x89TSR\x03 and whatever version 3 puts here")), "newer_version");
  Bytes stream = small_stream();
  stream[11] = 200;
  seal_container(stream);
  EXPECT_EQ(verdict_on(stream), "newer_version");
}

TEST(Container, IsNotMistakenForOtherFiles) {
  for (const char* file : {"", "\x89", "\x89PNG\r\n\x1a\n and so on", "TSR"}) {
    EXPECT_EQ(verdict_on(as_bytes(file)), "not_tsr");
  }
}

TEST(Container, JudgesItsSizeFromTheHeader) {
  Bytes stream = small_stream();
  std::fill_n(&stream[13], 4, 0xFF);
  seal_container(stream);
  try {
    open_container(stream, {.max_pixels = UINT64_MAX, .max_side = UINT64_MAX});
    ADD_FAILURE() << "It was opened.";
  } catch (const Error& error) {
    EXPECT_EQ(error.kind(), ErrorKind::kTooLarge);
  }
  EXPECT_NE(verdict_on(small_stream(), {.max_pixels = 189}), "ok");
}

TEST(Container, RefusesAPayloadOfTheWrongLengthThoughItsChecksumIsRight) {
  for (const Codec& codec : codecs()) {
    for (const int change : {-1, 1}) {
      Bytes stream = small_stream(codec.name);
      stream.resize(stream.size() + change);
      seal_container(stream);
      EXPECT_EQ(verdict_on(stream), "damaged_stream") << codec.name << change;
    }
  }
}

// These files were written by the first release. Never remake them: they are the promise that its
// streams stay open.
TEST(GoldenStreams, OfVersion1StillDecode) {
  std::vector<const Codec*> seen;
  for (auto path : testing::files_below(TESSERA_SOURCE_DIR "/tests/codec/study/golden")) {
    if (path.extension() != ".tsr") continue;
    SCOPED_TRACE(path.filename());
    const Bytes stream = testing::load_file(path);
    const Image expected = testing::read_image(testing::load_file(path.replace_extension(".png")));
    testing::for_each_simd_target([&] {
      const Image image = testing::study_decode(stream).image;
      ASSERT_EQ(image.size(), expected.size());
      ASSERT_EQ(image.channels(), expected.channels());
      // The format lets a sample that is all but a half round either way.
      EXPECT_GT(testing::plain_psnr(image, expected), 80);
    });
    seen.push_back(open_container(stream, {}).codec);
  }
  for (const Codec& codec : codecs()) EXPECT_GE(std::ranges::count(seen, &codec), 2) << codec.name;
}

}  // namespace
}  // namespace tessera::study
