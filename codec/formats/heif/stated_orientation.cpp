#include "codec/formats/heif/stated_orientation.h"

#include "codec/formats/heif/descriptions.h"
#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/read_metadata.h"

namespace tessera::formats::heif {
namespace {

// Whether EXIF has a landscape picture where a portrait one is stored, or the reverse.
bool describes_other_way_up(ByteSpan bytes, Size stored) {
  const auto exif = metadata::Exif::read(bytes);
  if (!exif) return false;
  const uint64_t width = exif->tiff.integer(exif->photo.find(metadata::tag::kPixelWidth));
  const uint64_t height = exif->tiff.integer(exif->photo.find(metadata::tag::kPixelHeight));
  if (width == 0 || height == 0) return false;
  return stored.width > stored.height ? width < height
                                      : stored.width < stored.height && width > height;
}

}  // namespace

Orientation stated_orientation(const Container& container, const Layout& layout,
                               Warnings& warnings) {
  if (layout.states_orientation) return layout.orientation;
  Metadata described;
  described.exif = small_exif_of(container, container.primary);
  described.xmp = small_xmp_of(container, container.primary);
  const Orientation tagged = orientation_of(described);
  if (!swaps_axes(tagged) || !describes_other_way_up(described.exif, layout.size)) return tagged;
  warnings.push_back({"orientation_ignored",
                      "EXIF's orientation " + std::to_string(static_cast<int>(tagged)) +
                          " was not applied, because the pixels have been turned already."});
  return Orientation::kUpright;
}

}  // namespace tessera::formats::heif
