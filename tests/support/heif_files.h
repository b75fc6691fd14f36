#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "codec/image/image.h"

// Builds HEIF and AVIF files of any structure around pictures that libheif's heif-enc has coded.
namespace tessera::testing {

struct HeifItem {
  std::string type;  // "mime" is XMP
  Bytes data;
  std::vector<Bytes> properties;  // whole boxes
  std::vector<std::pair<std::string, std::vector<int>>> references;
};

// `flags` are heif-enc's, such as "--avif". A `deep` one has ten bits.
Bytes heif_encode(ImageView image, const std::string& flags = "", bool deep = false);

// The coded picture of such a file with its size and parameters. Its sides must be even and at
// least 64, or heif-enc pads it.
HeifItem heif_tile(ImageView image, const std::string& flags = "", bool deep = false);

// Of the items numbered from `first_tile` on.
HeifItem heif_grid(Size size, int columns, int rows, int first_tile);

// Each field is a width in bytes and a value.
Bytes heif_box(std::string_view type, std::initializer_list<std::pair<int, int64_t>> fields,
               ByteSpan rest = {});

Bytes heif_auxiliary_box(std::string_view urn);

// Items are numbered from 1, which is the primary. Their data comes last, in order.
Bytes heif_file(const std::vector<HeifItem>& items);

}  // namespace tessera::testing
