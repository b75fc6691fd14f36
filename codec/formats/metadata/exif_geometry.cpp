#include "codec/formats/metadata/exif_geometry.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/metadata/exif_supply.h"
#include "codec/formats/metadata/moved.h"

namespace tessera::formats::metadata {
namespace {

constexpr uint16_t kFocalPlaneAcross = 0xA20E;
constexpr uint16_t kFocalPlaneDown = 0xA20F;

void set_element(Bytes& bytes, const TiffReader& tiff, const TiffField& field, size_t index,
                 uint64_t value) {
  write_integer(bytes, field.offset + index * field.unit(), field.unit(), value, tiff.endian());
}

void state_size(Bytes& bytes, const Exif& exif, const Geometry& geometry) {
  const auto orientation = static_cast<uint64_t>(geometry.remaining);
  set_field(bytes, exif.tiff, exif.image, tag::kWidth, geometry.plan.size.width);
  set_field(bytes, exif.tiff, exif.image, tag::kHeight, geometry.plan.size.height);
  set_field(bytes, exif.tiff, exif.photo, tag::kPixelWidth, geometry.plan.size.width);
  set_field(bytes, exif.tiff, exif.photo, tag::kPixelHeight, geometry.plan.size.height);
  set_field(bytes, exif.tiff, exif.image, tag::kOrientation, orientation);
  set_field(bytes, exif.tiff, exif.thumbnail, tag::kOrientation, orientation);
}

void swap_values(Bytes& bytes, const TiffField* a, const TiffField* b) {
  if (a == nullptr || b == nullptr || a->type != b->type || a->count != b->count) return;
  for (size_t i = 0; i < a->value.size(); ++i)
    std::swap(bytes[a->offset + i], bytes[b->offset + i]);
}

void scale_fraction(Bytes& bytes, const TiffReader& tiff, const TiffField* field, double scale) {
  constexpr uint32_t kDenominator = 1000;
  const double numerator = tiff.fraction(field) * scale * kDenominator;
  if (numerator < 1 || numerator > UINT32_MAX) return;
  write_integer(bytes, field->offset, 4, std::llround(numerator), tiff.endian());
  write_integer(bytes, field->offset + 4, 4, kDenominator, tiff.endian());
}

// The print resolution is a wish, which a resize leaves alone. The focal plane's is a fact, from
// which readers work out the sensor's size and the field of view.
void state_resolutions(Bytes& bytes, const Exif& exif, const Changes& changes) {
  for (const TiffDirectory* directory : {&exif.image, &exif.photo, &exif.thumbnail}) {
    const TiffField* across = directory->find(kFocalPlaneAcross);
    const TiffField* down = directory->find(kFocalPlaneDown);
    if (swaps_axes(changes.turn)) {
      swap_values(bytes, across, down);
      swap_values(bytes, directory->find(tag::kResolutionAcross),
                  directory->find(tag::kResolutionDown));
    }
    if (!changes.geometry.resized()) continue;
    const auto [scale_across, scale_down] = pixel_scales(changes.geometry);
    scale_fraction(bytes, exif.tiff, across, scale_across);
    // Some writers keep equal values once.
    if (across == nullptr || down == nullptr || across->offset != down->offset) {
      scale_fraction(bytes, exif.tiff, down, scale_down);
    }
  }
}

void move_subject(Bytes& bytes, uint16_t subject_tag, const Changes& changes) {
  const auto exif = Exif::read(bytes);
  const TiffField* field = exif ? exif->photo.find(subject_tag) : nullptr;
  if (field == nullptr) return;
  std::vector<double> old(std::min<size_t>(field->count, 4));
  for (size_t i = 0; i < old.size(); ++i) old[i] = exif->tiff.integer(field, i);
  const std::vector<uint32_t> moved = moved_subject(old, changes);
  if (moved.empty()) return remove_field(bytes, &Exif::photo, subject_tag);
  for (size_t i = 0; i < moved.size(); ++i) set_element(bytes, exif->tiff, *field, i, moved[i]);
}

}  // namespace

void set_field(Bytes& bytes, const TiffReader& tiff, const TiffDirectory& directory, uint16_t tag,
               uint64_t value) {
  for (const TiffField& field : directory.fields) {
    if (field.tag == tag) set_element(bytes, tiff, field, 0, value);
  }
}

void remove_field(Bytes& bytes, TiffDirectory Exif::*directory, uint16_t tag) {
  constexpr size_t kEntryBytes = 12;
  const auto exif = Exif::read(bytes);
  if (!exif || exif->tiff.is_big()) return;
  const TiffDirectory& holder = (*exif).*directory;
  const TiffField* field = holder.find(tag);
  if (field == nullptr) return;
  const uint64_t count = read_integer(bytes, holder.offset, 2, exif->tiff.endian());
  uint8_t* entry = bytes.data() + field->entry;
  uint8_t* end = bytes.data() + holder.end;
  std::fill(std::copy(entry + kEntryBytes, end, entry), end, 0);
  write_integer(bytes, holder.offset, 2, count - 1, exif->tiff.endian());
}

void state_geometry(Bytes& exif, const Changes& changes) {
  if (changes.geometry.remaining != Orientation::kUpright) supply_exif(exif, {{tag::kOrientation}});
  const auto parsed = Exif::read(exif);
  if (!parsed) return;
  state_size(exif, *parsed, changes.geometry);
  if (!changes.moves_pixels()) return;
  state_resolutions(exif, *parsed, changes);
  move_subject(exif, tag::kSubjectArea, changes);
  move_subject(exif, tag::kSubjectLocation, changes);
}

}  // namespace tessera::formats::metadata
