#include <libde265/de265.h>

#include <cstring>
#include <new>

#include "codec/base/c_handle.h"
#include "codec/formats/heif/hevc_stream.h"

namespace tessera::formats::heif {
namespace {

// libde265 says nothing when a picture's slices end early or leave a gap. So planes start out as
// this pattern, which is also four valid deep samples, and any of it left over shows the damage.
constexpr std::array<uint8_t, 8> kUndecoded = {201, 0, 17, 1, 94, 0, 233, 1};

class HevcDecoder {
 public:
  HevcDecoder() {
    // Holding one count keeps libde265 from building its tables again for every tile.
    static const de265_error kStarted = de265_init();
    if (kStarted == DE265_OK) context_.reset(de265_new_decoder());
    if (!context_) throw std::bad_alloc();
    de265_image_allocation allocation{allocate, [](de265_decoder_context*, de265_image*, void*) {}};
    de265_set_image_allocation_functions(context_.get(), &allocation, this);
  }
  HevcDecoder(const HevcDecoder&) = delete;
  HevcDecoder& operator=(const HevcDecoder&) = delete;

  // Null if nothing came of the units.
  const de265_image* decode(const std::vector<ByteSpan>& units) {
    for (const ByteSpan unit : units) {
      note(de265_push_NAL(context_.get(), unit.data(), static_cast<int>(unit.size()), 0, nullptr));
    }
    note(de265_flush_data(context_.get()));
    // A call parses a unit, decodes a slice or hands the picture over.
    const de265_image* picture = nullptr;
    int more = 1;
    for (size_t calls = 2 * units.size() + 8; calls > 0 && more != 0 && !picture; --calls) {
      const de265_error status = de265_decode(context_.get(), &more);
      note(status);
      if (de265_isOK(status) == 0) break;
      picture = de265_peek_next_picture(context_.get());
    }
    while (const de265_error warning = de265_get_warning(context_.get())) note(warning);
    if (!damage_ && (picture == nullptr || has_undecoded_block())) {
      damage_ = {false, "its HEVC stream ends before the picture does"};
    }
    return picture;
  }

  const std::optional<Damage>& damage() const { return damage_; }

 private:
  static int allocate(de265_decoder_context*, de265_image_spec* spec, de265_image* picture,
                      void* self) {
    try {
      return static_cast<HevcDecoder*>(self)->make_planes({spec->width, spec->height}, picture);
    } catch (const std::bad_alloc&) {
      return 0;
    }
  }

  bool make_planes(Size size, de265_image* picture) {
    if (planes_[0].size() > 0) return false;
    const de265_chroma chroma = de265_get_chroma_format(picture);
    const int sample_bytes = de265_get_bits_per_pixel(picture, 0) > 8 ? 2 : 1;
    for (int c = 0; c < (chroma == de265_chroma_mono ? 1 : 3); ++c) {
      const int width = size.width >> (c > 0 && chroma != de265_chroma_444 ? 1 : 0);
      const int height = size.height >> (c > 0 && chroma == de265_chroma_420 ? 1 : 0);
      const size_t stride = (width * sample_bytes + 63) / 64 * 64;
      planes_[c] = Buffer<uint8_t>(stride * height);
      for (size_t at = 0; at < planes_[c].size(); at += kUndecoded.size()) {
        std::memcpy(&planes_[c][at], kUndecoded.data(), kUndecoded.size());
      }
      de265_set_image_plane(picture, c, planes_[c].data(), static_cast<int>(stride), nullptr);
      if (c == 0) luma_stride_ = stride;
    }
    luma_bytes_ = {size.width * sample_bytes, size.height};
    return true;
  }

  // A coding tree block is at least 16 samples a side, and a picture a multiple of 8.
  bool has_undecoded_block() const {
    for (int y = 4; y < luma_bytes_.height; y += 16) {
      for (int x = 0; x < luma_bytes_.width; x += 16) {
        const uint8_t* samples = &planes_[0][y * luma_stride_ + x];
        if (std::memcmp(samples, kUndecoded.data(), kUndecoded.size()) == 0) return true;
      }
    }
    return false;
  }

  void note(de265_error status) {
    if (status == DE265_OK || status == DE265_WARNING_INCORRECT_ENTRY_POINT_OFFSET) return;
    if (!damage_) damage_ = {false, de265_get_error_text(status)};
  }

  std::array<Buffer<uint8_t>, 3> planes_;
  Size luma_bytes_;
  size_t luma_stride_ = 0;
  std::optional<Damage> damage_;
  CHandle<de265_decoder_context, de265_free_decoder> context_;
};

Planes planes_of(const de265_image* picture) {
  Planes planes;
  planes.size = {de265_get_image_width(picture, 0), de265_get_image_height(picture, 0)};
  planes.bits = de265_get_bits_per_pixel(picture, 0);
  planes.chroma = de265_get_chroma_format(picture);
  for (int c = 0; c < (planes.chroma == 0 ? 1 : 3); ++c) {
    int stride = 0;
    planes.data[c] = de265_get_image_plane(picture, c, &stride);
    planes.stride[c] = stride;
  }
  return planes;
}

// Some writers leave it to the index to cut off what rounds a side up to whole blocks.
bool exceeds_padding(int coded, int stated) {
  for (int block = 1; block <= 64; block *= 2) {
    if (coded == (stated + block - 1) / block * block) return false;
  }
  return coded > stated;
}

}  // namespace

size_t hevc_memory(const Item& tile, const TileFormat& format) {
  constexpr size_t kDecoderBytes = size_t{1} << 20;
  // libde265 copies one plane at a time to filter it, and allocates a little over a byte a pixel
  // for notes about its blocks.
  const size_t pixels = format.padded().pixels();
  const size_t own = format.picture_bytes() + pixels * (format.bits > 8 ? 2 : 1) + pixels * 11 / 8;
  // It makes a blank for each of up to 16 pictures that the stream names but lacks.
  const size_t blanks = starts_with_idr(tile) ? 0 : 16 * (format.picture_bytes() + 2 * pixels);
  return kDecoderBytes + 2 * tile.data_bytes() + own + blanks;
}

DecodedTile decode_hevc(const Item& tile, const TileFormat& format) {
  Bytes joined;
  std::vector<ByteSpan> units;
  try {
    units = first_picture_units(tile, tile.data(joined), format);
  } catch (const Error&) {
    if (!tile.cut_off) throw;
    return failed_tile("its HEVC stream has no picture");
  }
  const auto decoder = std::make_shared<HevcDecoder>();
  const de265_image* picture = decoder->decode(units);
  if (picture == nullptr) return {nullptr, {}, {}, decoder->damage()};
  const Cicp space = {
      de265_get_image_colour_primaries(picture), de265_get_image_transfer_characteristics(picture),
      de265_get_image_matrix_coefficients(picture), de265_get_image_full_range_flag(picture) != 0};
  DecodedTile decoded = {decoder, planes_of(picture), space, decoder->damage()};
  if (exceeds_padding(decoded.planes.size.width, format.size.width) ||
      exceeds_padding(decoded.planes.size.height, format.size.height)) {
    decoded.damage = {false, "its HEVC stream is larger than its index says"};
  }
  return decoded;
}

}  // namespace tessera::formats::heif
