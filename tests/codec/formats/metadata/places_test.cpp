#include "codec/formats/metadata/places.h"

#include <gtest/gtest.h>

namespace tessera::formats::metadata {
namespace {

TEST(Prose, GivesAPositionInManyWordings) {
  for (const char* text :
       {"Lat 12.34567, Lon -34.56789", "latitude: 12", "48.8584,2.2945", "N48.8584 E2.2945",
        "48,85840 2,29450", "48°51'30\"N 2°17'40\"E", "48\xB0 51' N, 2\xB0 17' E",
        "48 deg 51' 30\" N, 2 deg 17' 40\" E", "+48.8584+002.2945/", "here: 33.9° S, 151.2° E",
        "https://maps.example/?q=-33.8568,151.2153"}) {
    EXPECT_TRUE(states_position(text)) << text;
  }
}

TEST(Prose, WithOtherNumbersGivesNone) {
  for (const char* text :
       {"", "A flat in 2024", "HDR+ 1.0.540104767zd", "2024:05:06 07:08:09",
        "12.05.2024 13.05.2024", "4.150mm f/2.2, 6.810mm", "It was 31° C, and 25° C at night",
        "1,250 or 12,500 birds", "Version 10.1234", "Salon 5"}) {
    EXPECT_FALSE(states_position(text)) << text;
  }
}

}  // namespace
}  // namespace tessera::formats::metadata
