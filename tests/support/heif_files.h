#pragma once

#include <array>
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

// Of the items numbered in `layers`, each at its offset, on a fill of 8-bit RGBA.
struct HeifLayer {
  int item = 0;
  int left = 0;
  int top = 0;
};
HeifItem heif_overlay(Size size, std::array<int, 4> fill, const std::vector<HeifLayer>& layers,
                      bool wide_fields = false);

HeifItem heif_with(HeifItem item, const std::vector<Bytes>& properties);
HeifItem heif_auxiliary(HeifItem image, std::string_view urn, int owner);
inline HeifItem heif_alpha(HeifItem image, int owner) {
  return heif_auxiliary(std::move(image), "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha", owner);
}

// Each field is a width in bytes and a value.
Bytes heif_box(std::string_view type, std::initializer_list<std::pair<int, int64_t>> fields,
               ByteSpan rest = {});

Bytes heif_auxiliary_box(std::string_view urn);

Bytes heif_nclx_box(int primaries, int transfer, int matrix = 6, bool full_range = true);

// The crop of an image of this size, in its own pixels.
Bytes heif_crop_box(Size whole, int left, int top, Size size);

// Items are numbered from 1, which is the primary. Their data comes last, in order.
Bytes heif_file(const std::vector<HeifItem>& items);

struct HeifSequence {
  std::vector<HeifItem> tracks;  // numbered from 1, each with its item as all of its frames
  int frames = 3;
  std::array<int, 4> matrix = {1, 0, 0, 1};
  bool wide_fields = false;
  bool has_empty_meta = false;
};

// A file with no still image.
Bytes heif_sequence(const HeifSequence& sequence);

}  // namespace tessera::testing
