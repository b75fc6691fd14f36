#include <algorithm>

#include "tests/codec/formats/reading.h"
#include "tests/support/libjpeg_peer.h"

namespace tessera::formats {
namespace {

TEST(JpegOddities, LoseNothing) {
  const Bytes plain = libjpeg_encode(sample_photo(), {});
  const size_t tables = find_text(plain, "\xFF\xC4");
  const size_t scan = find_text(plain, "\xFF\xDA");
  std::vector<Bytes> odd(5, plain);
  odd[0].resize(plain.size() - 2);  // no end marker
  append(odd[1], as_bytes("trailing bytes \xFF\xD8\xFF\xDA"));
  std::fill_n(&odd[2][scan + 11], 3, 0);  // Samsung's zeroed scan parameters
  odd[3].erase(odd[3].begin() + tables, odd[3].begin() + scan);
  odd[4].insert(odd[4].begin() + tables, 5, 0);  // padding between segments
  for (size_t i = 0; i < odd.size(); ++i) {
    const Picture photo = read(odd[i]);
    EXPECT_TRUE(same_pixels(photo.pixels.view(), libjpeg_decode(plain).image)) << i;
    EXPECT_EQ(warning_codes(photo), "") << i;
  }
}

TEST(JpegDamage, IsRefusedThoughTheFileHasItsEndMarker) {
  Bytes holed = libjpeg_encode(synthetic_photo({256, 256}, 3), {});
  holed.erase(holed.end() - 2000, holed.end() - 2);
  EXPECT_TRUE(refused(holed, "damaged_image", "`salvage = true`"));
}

TEST(JpegDamage, AProgressiveFileCutBetweenScansIsCutOff) {
  const Bytes whole = libjpeg_encode(sample_photo(), {.progressive = true});
  EXPECT_TRUE(refused(ByteSpan(whole).first(as_text(whole).rfind("\xFF\xC4")), "truncated_image"));
}

TEST(JpegDamage, TwelveBitsAreNamed) {
  Bytes file = libjpeg_encode(sample_photo(), {});
  file[find_text(file, "\xFF\xC0") + 4] = 12;
  EXPECT_TRUE(refused(file, "unsupported_format", "12-bit"));
}

}  // namespace
}  // namespace tessera::formats
