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
  Size held = size;
  if (settings.resize && bands_.rows > 0) {
    held.height = std::min(size.height, bands_.rows_held());
    resizer_.emplace(size, held.height, converter_.format(), *settings.resize);
    part_ = settings.resize->source;
  }
  pixels_ = Pixels(held, converter_.format());
  if (salvage_) fill(false);
}

void PictureCanvas::set_hdr(Cicp space) {
  converter_.set_hdr(space);
  if (salvage_) fill(false);
}

void PictureCanvas::finish(Picture& picture, const ProfileSource& profile) {
  if (resizer_) {
    while (top_ < size_.height) resize_rows(std::min(top_ + pixels_.size().height, size_.height));
    picture.pixels = resizer_->take();
    picture.part = part_;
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

void PictureCanvas::resize_rows(int bottom) {
  if (!resizer_) return;
  resizer_->add(pixels_, bottom - top_, !saw_transparency_, bands_.executor);
  top_ = bottom;
  if (salvage_) fill(false);
}

void state_layout(PixelLayout layout, PhotoInfo& info) {
  info.channels = layout.channels();
  info.alpha = layout.alpha != Alpha::kNone;
  info.bits = std::clamp(layout.bits, 8, 16);
}

}  // namespace tessera::formats
