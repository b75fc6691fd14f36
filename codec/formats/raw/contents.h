#pragma once

#include <optional>
#include <vector>

#include "codec/formats/metadata/exif.h"
#include "codec/image/image.h"

// Camera raw files. Nothing here reads the sensor's data: only the pictures that the camera made
// from it, and what it recorded about them.
namespace tessera::formats::raw {

// A JPEG, or else 8-bit RGB rows in strips.
struct Preview {
  Size size;
  ByteSpan jpeg;
  std::vector<ByteSpan> strips = {};
};

// It points into the file.
struct Contents {
  std::optional<Preview> preview;  // the largest
  std::optional<metadata::Exif> exif;
  ByteSpan xmp;
  ByteSpan iptc;

  // Each keeps what it is given if that is larger than any before.
  void offer(Preview candidate);
  // Unless it is cut off or isn't an ordinary JPEG, as the sensor's lossless data isn't.
  void offer_jpeg(ByteSpan within, uint64_t offset, uint64_t bytes);

 private:
  int jpegs_offered_ = 0;
};

// Such as "a Canon camera raw file (CR2)". Empty for any other kind of file.
std::string_view kind_of(ByteSpan file);

// Whatever can be found. A damaged file only has less.
Contents find_contents(ByteSpan file);

}  // namespace tessera::formats::raw
