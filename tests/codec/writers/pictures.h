#pragma once

#include <algorithm>
#include <cmath>

#include "codec/formats/decoder.h"
#include "codec/formats/writing/write_png.h"
#include "tessera/tessera.h"
#include "tests/support/test_images.h"

namespace tessera::testing {

inline int sample_at(const Pixels& pixels, int x, int y, int channel) {
  const int at = x * pixels.format().channels() + channel;
  return pixels.format().wide() ? pixels.wide_row(y)[at] : pixels.row(y)[at];
}

// `sample` gives each value from its x, y and channel.
inline Pixels make_pixels(Size size, SampleFormat format, auto sample) {
  Pixels pixels(size, format);
  for (int y = 0; y < size.height; ++y) {
    for (int at = 0; at < size.width * format.channels(); ++at) {
      const int value = sample(at / format.channels(), y, at % format.channels());
      if (format.wide()) {
        pixels.wide_row(y)[at] = value;
      } else {
        pixels.row(y)[at] = value;
      }
    }
  }
  return pixels;
}

// A synthetic photo. Any alpha is a disc with a soft edge, and any low bits are in use.
inline Pixels photo_in(Size size, SampleFormat format) {
  const Image photo = synthetic_photo(size, format.colours);
  return make_pixels(size, format, [&](int x, int y, int c) {
    const double out = std::hypot((x + 0.5) / size.width - 0.45, (y + 0.5) / size.height - 0.45);
    const int value = c < format.colours ? photo.row(y)[x * format.colours + c]
                                         : std::clamp(static_cast<int>((0.4 - out) * 2000), 0, 255);
    if (!format.wide()) return value;
    return c < format.colours ? value * 256 + (x * 37 + y * 101) % 256 : value * 257;
  });
}

inline Bytes as_upload(const Pixels& pixels, const formats::Labels& labels = {}) {
  return formats::write_png(pixels.view(), pixels.format(), labels, Effort::kFast, {});
}

inline formats::Picture picture_in(ByteSpan file) {
  return formats::local_decoder().decode(file, {}, {});
}

template <typename Value>
Value detail(const Result& result, std::string_view name) {
  for (const auto& [key, value] : result.report.output.details) {
    if (key == name) return std::get<Value>(value);
  }
  throw std::out_of_range(std::string(name));
}

inline bool warns(const Result& result, std::string_view code) {
  return std::ranges::count(result.report.warnings, code, &Warning::code) > 0;
}

// The error's code, or nothing if there is none.
inline std::string refusal_of(ByteSpan upload, const Settings& settings,
                              const Executor& executor = {}) {
  try {
    compress(upload, settings, executor);
  } catch (const Error& error) {
    return error.code();
  }
  return {};
}

}  // namespace tessera::testing
