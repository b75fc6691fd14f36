#include "codec/formats/reading/canvas.h"

#include <algorithm>
#include <cstring>

namespace tessera::formats {

PictureCanvas::PictureCanvas(Size size, PixelLayout layout, const DecodeSettings& settings,
                             Bands bands)
    : converter_(layout, settings.conversion),
      size_(size),
      bands_(std::move(bands)),
      salvage_(settings.salvage),
      may_change_profile_(settings.reconcile_profile) {
  const SampleFormat format = converter_.format();
  const Size band = {size.width, std::min(size.height, bands_.rows_held())};
  if (settings.resize && bands_.rows > 0) {
    resizer_.emplace(size, band.height, format, *settings.resize);
    part_ = settings.resize->source;
  }
  // Once all rows are in, alpha may be dropped and a profile may be applied to grey.
  const bool rows_are_final = !settings.resize && !format.alpha && format.colours == 3;
  if (!rows_are_final || !is_low_band(band.height, size)) bands_.outlet = {};
  pixels_ = Pixels(holds_a_band() ? band : size, format);
  if (salvage_) fill(false);
}

void PictureCanvas::set_hdr(Cicp space) {
  converter_.set_hdr(space);
  if (salvage_) fill(false);
}

void PictureCanvas::finish(Picture& picture, const ProfileSource& profile) {
  while (holds_a_band() && top_ < size_.height) {
    pass_on_rows(std::min(top_ + pixels_.size().height, size_.height));
  }
  if (resizer_) {
    picture.pixels = resizer_->take();
    picture.part = part_;
  } else if (bands_.outlet) {
    picture.pixels = Pixels(Image(), format());
  } else if (format().alpha && !saw_transparency_) {
    picture.pixels = Pixels(size_, opaque_form(format()));
    copy_colours(pixels_, size_.height, picture.pixels);
  } else {
    picture.pixels = std::move(pixels_);
  }
  pixels_ = Pixels();
  converter_.describe(saw_transparency_, profile, picture);
}

void PictureCanvas::fill(bool transparent) {
  const ImageView bytes = pixels_.view();
  converter_.write_background(transparent, bytes.width, pixels_.row(0));
  for (int y = 1; y < bytes.height; ++y) std::memcpy(pixels_.row(y), bytes.data, bytes.row_bytes());
}

void PictureCanvas::pass_on_rows(int bottom) {
  if (!holds_a_band()) return;
  if (resizer_) {
    resizer_->add(pixels_, bottom - top_, !saw_transparency_, bands_.executor);
  } else {
    bands_.outlet(pixels_.view().rows(0, bottom - top_));
  }
  top_ = bottom;
  if (salvage_) fill(false);
}

void state_layout(PixelLayout layout, PhotoInfo& info) {
  info.channels = layout.channels();
  info.alpha = layout.alpha != Alpha::kNone;
  info.bits = std::clamp(layout.bits, 8, 16);
}

}  // namespace tessera::formats
