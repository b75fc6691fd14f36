#pragma once

#include <atomic>

#include "codec/formats/reading/band_resizer.h"
#include "codec/formats/reading/decode_settings.h"
#include "codec/formats/reading/sample_converter.h"

namespace tessera::formats {

// A reader's promise to fill its canvas from the top down, a band at a time, and to call rows_done
// after each. The canvas then resizes them or lets them out as it goes, and holds only a few rows.
struct Bands {
  int rows = 0;  // of the highest band; zero promises nothing
  Executor executor = {};
  RowOutlet outlet = {};

  // For PhotoInfo::band_rows. Low bands are gathered, since the resampler is slow on them.
  int rows_held() const { return rows == 0 ? 0 : (kLeastRowsHeld + rows - 1) / rows * rows; }

  static constexpr int kLeastRowsHeld = 48;
};

// Whether an outlet is worth its while. A band is held beside the picture that it goes into.
inline bool is_low_band(int rows_held, Size size) {
  return rows_held > 0 && rows_held <= size.height / 8;
}

// The pixels that a reader fills with rows as its decoder gives them. They are converted as they
// come. Threads may put pixels in different places at once.
class PictureCanvas {
 public:
  // When salvaging it starts as the background, and otherwise every pixel must be put.
  PictureCanvas(Size size, PixelLayout layout, const DecodeSettings& settings, Bands bands = {});

  // Says that the samples are PQ or HLG. It comes before any pixel is put.
  void set_hdr(Cicp space);

  // Says what other samples mean, which matters if they are to be rounded. It too comes first.
  void set_profile(ByteSpan icc) {
    if (may_change_profile_) converter_.set_profile(icc);
  }

  SampleFormat format() const { return pixels_.format(); }

  // For a decoder that can give either: false if 8-bit samples would lose nothing more.
  bool wants_wide() const { return converter_.wants_wide(); }

  // `count` pixels, on a scale of 255 or 65535, to columns `left`, `left + step` and so on.
  template <typename Sample>
  void put(const Sample* samples, int count, int left, int y, int step = 1) {
    uint8_t* out = pixels_.row(y - top_) + static_cast<size_t>(left) * format().pixel_bytes();
    if (!converter_.convert(samples, count, out, step)) note_transparency();
  }

  // Every row above `bottom` is finished, and none below it has been begun. No other thread may be
  // putting pixels.
  void rows_done(int bottom) {
    if (bottom - top_ + bands_.rows > pixels_.size().height) pass_on_rows(bottom);
  }

  // Only without bands: for an image that may not cover the canvas. The rest is the background
  // colour, and it is transparent if the layout has alpha and note_transparency is called.
  void clear() { fill(true); }
  void note_transparency() { saw_transparency_ = true; }

  // Hands over the pixels, without their alpha if it is wholly opaque, and warns of what the
  // conversion lost. `profile` is asked only if the picture has none yet.
  void finish(Picture& picture, const ProfileSource& profile = {});

 private:
  bool holds_a_band() const { return resizer_ || bands_.outlet; }
  void fill(bool transparent);
  void pass_on_rows(int bottom);

  SampleConverter converter_;
  Size size_;
  Bands bands_;
  std::optional<BandResizer> resizer_;
  Region part_;
  Pixels pixels_;  // the rows from `top_` on
  int top_ = 0;
  bool salvage_;
  bool may_change_profile_;
  std::atomic<bool> saw_transparency_ = false;
};

// Sets `channels`, `alpha` and `bits`.
void state_layout(PixelLayout layout, PhotoInfo& info);

}  // namespace tessera::formats
