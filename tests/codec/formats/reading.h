#pragma once

#include <gtest/gtest.h>

#include "codec/formats/decoder.h"
#include "codec/formats/write_image.h"
#include "tests/support/test_images.h"
#include "tests/support/tools.h"

// What the readers' tests share.
namespace tessera::formats {

using namespace tessera::testing;

inline const std::string kHalfClear = "-alpha set -channel A -evaluate set 50% +channel ";

inline const DecodeSettings kPlain = {.limits = {}, .conversion = Conversion::to_plain()};

inline const Image& sample_photo() {
  static const Image kPhoto = synthetic_photo({75, 53}, 3);
  return kPhoto;
}

inline Picture read(ByteSpan file, const DecodeSettings& options = kPlain) {
  return local_decoder().decode(file, options, Executor());
}

// Joined by spaces.
inline std::string warning_codes(const Picture& photo) {
  std::string codes;
  for (const Warning& warning : photo.warnings) codes += (codes.empty() ? "" : " ") + warning.code;
  return codes;
}

// "code: detail", or "read".
inline std::string refusal(ByteSpan file, const DecodeSettings& options = kPlain) {
  try {
    read(file, options);
    return "read";
  } catch (const Error& error) {
    return std::string(error.code()) + ": " + error.what();
  }
}

inline ::testing::AssertionResult refused(ByteSpan file, std::string_view code,
                                          std::string_view naming = "",
                                          const DecodeSettings& options = kPlain) {
  const std::string said = refusal(file, options);
  return ::testing::AssertionResult(said.starts_with(code) && said.find(naming) != said.npos)
         << said;
}

inline std::vector<int> pixel_at(const Picture& photo, int x, int y) {
  const uint8_t* pixel = photo.pixels.row(y) + x * photo.pixels.view().channels;
  return {pixel, pixel + photo.pixels.view().channels};
}

inline size_t find_text(ByteSpan file, std::string_view text) { return as_text(file).find(text); }

}  // namespace tessera::formats
