#include "codec/formats/reading/canvas.h"

#include <algorithm>
#include <cstring>

namespace tessera::formats {
namespace {

Pixels without_alpha(const Pixels& pixels) {
  const SampleFormat format = pixels.format();
  const SampleConverter converter(
      {format.channels(), format.colours == 1, Alpha::kNone, format.bits}, {});
  const Size size = pixels.size();
  Pixels opaque(size, converter.format());
  for (int y = 0; y < size.height; ++y) {
    format.wide() ? converter.convert(pixels.wide_row(y), size.width, opaque.row(y))
                  : converter.convert(pixels.row(y), size.width, opaque.row(y));
  }
  return opaque;
}

}  // namespace

PictureCanvas::PictureCanvas(Size size, PixelLayout layout, const DecodeSettings& settings)
    : converter_(layout, settings.conversion),
      pixels_(size, converter_.format()),
      salvage_(settings.salvage),
      may_change_profile_(settings.reconcile_profile) {
  if (salvage_) fill(false);
}

void PictureCanvas::set_hdr(Cicp space) {
  converter_.set_hdr(space);
  if (salvage_) fill(false);
}

void PictureCanvas::finish(Picture& picture, const ProfileSource& profile) {
  if (format().alpha && !saw_transparency_) pixels_ = without_alpha(pixels_);
  picture.pixels = std::move(pixels_);
  converter_.describe(saw_transparency_, profile, picture);
}

void PictureCanvas::fill(bool transparent) {
  const ImageView bytes = pixels_.view();
  converter_.write_background(transparent, bytes.width, pixels_.row(0));
  for (int y = 1; y < bytes.height; ++y) std::memcpy(pixels_.row(y), bytes.data, bytes.row_bytes());
}

void state_layout(PixelLayout layout, PhotoInfo& info) {
  info.channels = layout.channels();
  info.alpha = layout.alpha != Alpha::kNone;
  info.bits = std::clamp(layout.bits, 8, 16);
}

}  // namespace tessera::formats
