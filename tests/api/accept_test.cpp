#include "api/accept.h"

#include <gtest/gtest.h>

namespace tessera::api {
namespace {

std::string order_for(std::string_view header) {
  std::string order;
  for (const std::string& codec : codecs_accepted_by(header)) order += codec + " ";
  return order.substr(0, order.size() - 1);
}

TEST(Accept, AWildcardMeansJpegAndThenPng) {
  for (const char* header : {"", "*/*", "image/*", "application/json", ",;,\"", "image/avifs"}) {
    EXPECT_EQ(order_for(header), "jpeg png webp avif") << header;
  }
}

TEST(Accept, TheSmallestOfEqualTypesWins) {
  EXPECT_EQ(order_for("image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8"),
            "avif webp jpeg png");
  EXPECT_EQ(order_for("image/png, IMAGE/WebP, */*"), "webp jpeg png avif");
  EXPECT_EQ(order_for("image/png"), "png jpeg webp avif");
}

TEST(Accept, QValuesComeFirst) {
  EXPECT_EQ(order_for("image/avif;q=0.5, image/webp ; Q=0.9"), "webp avif jpeg png");
  EXPECT_EQ(order_for("image/webp;q=0.5,*/*"), "jpeg webp png avif");
  EXPECT_EQ(order_for("image/webp;q=0.5,image/*;q=0.4,*/*"), "webp jpeg png avif");
}

TEST(Accept, ARefusedTypeIsTheLastResort) {
  EXPECT_EQ(order_for("image/avif;q=0,image/webp"), "webp jpeg png avif");
  EXPECT_EQ(order_for("image/png;q=0.000,*/*"), "jpeg webp avif png");
  EXPECT_EQ(order_for("image/jpeg;q=0,*/*"), "png webp avif jpeg");
}

TEST(Accept, WhatMakesNoSenseIsPassedOver) {
  for (const char* header : {"image/avif;q=2", "image/avif;q=nan", "image/avif;q=",
                             "image/avif;q=1x", R"(text/html;a="\",image/avif,")"}) {
    EXPECT_EQ(order_for(header), "jpeg png webp avif") << header;
  }
  EXPECT_EQ(order_for(R"(image/webp;a="b;q=0";q=1)"), "webp jpeg png avif");
}

}  // namespace
}  // namespace tessera::api
