#include <dav1d/dav1d.h>

#include <new>

#include "codec/formats/heif/scale_planes.h"
#include "codec/formats/heif/tile.h"

namespace tessera::formats::heif {
namespace {

// AVIF allows four layers. Film grain and scaling each take a further picture, which for a large
// tile is worth ruling out from its header.
int most_pictures(const Item& tile, const TileFormat& format) {
  constexpr size_t kLargeTile = 2'000'000;
  if (tile.property("a1lx") != nullptr || tile.property("lsel") != nullptr) return 6;
  if (format.size.pixels() < kLargeTile || tile.extents.size() != 1 || tile.data_bytes() == 0)
    return 3;
  Dav1dSequenceHeader header{};
  const ByteSpan stream = tile.extents.front();
  const bool plain = dav1d_parse_sequence_header(&header, stream.data(), stream.size()) == 0 &&
                     header.reduced_still_picture_header != 0 && header.film_grain_present == 0 &&
                     header.super_res == 0 &&
                     Size{header.max_width, header.max_height} == format.size;
  return plain ? 1 : 3;
}

class Av1Decoder {
 public:
  Av1Decoder(const TileFormat& format, int pictures) : format_(format), pictures_left_(pictures) {
    Dav1dSettings settings;
    dav1d_default_settings(&settings);
    settings.n_threads = 1;
    settings.max_frame_delay = 1;
    settings.all_layers = 0;
    settings.frame_size_limit = format.padded().pixels();
    settings.logger.callback = nullptr;
    settings.allocator = {this, allocate, [](Dav1dPicture*, void*) {}};
    if (dav1d_open(&context_, &settings) != 0) throw std::bad_alloc();
  }
  Av1Decoder(const Av1Decoder&) = delete;
  Av1Decoder& operator=(const Av1Decoder&) = delete;
  ~Av1Decoder() {
    dav1d_picture_unref(&picture_);
    dav1d_close(&context_);
  }

  // Null if the stream is damaged.
  const Dav1dPicture* decode(ByteSpan stream) {
    Dav1dData data{};
    const auto keep = [](const uint8_t*, void*) {};
    if (stream.empty() ||
        dav1d_data_wrap(&data, stream.data(), stream.size(), keep, nullptr) != 0) {
      return nullptr;
    }
    const int sent = dav1d_send_data(context_, &data);
    dav1d_data_unref(&data);
    if (sent != 0) return nullptr;
    int status = dav1d_get_picture(context_, &picture_);
    // Asking again with no new data drains the decoder.
    if (status == DAV1D_ERR(EAGAIN)) status = dav1d_get_picture(context_, &picture_);
    return status == 0 ? &picture_ : nullptr;
  }

  bool has_room_for_a_picture() const { return pictures_left_ > 0; }

 private:
  static int allocate(Dav1dPicture* picture, void* self) {
    try {
      return static_cast<Av1Decoder*>(self)->make_planes(*picture) ? 0 : DAV1D_ERR(ERANGE);
    } catch (const std::bad_alloc&) {
      return DAV1D_ERR(ENOMEM);
    }
  }

  // dav1d wants sides that are multiples of 128.
  bool make_planes(Dav1dPicture& picture) {
    const Dav1dPictureParameters& coded = picture.p;
    if (pictures_left_-- <= 0 || !format_.admits({{coded.w, coded.h}, coded.bpc, coded.layout})) {
      return false;
    }
    const size_t row_bytes = (coded.w + 127) / 128 * 128 * (coded.bpc > 8 ? 2 : 1);
    const size_t rows = (coded.h + 127) / 128 * 128;
    picture.data[1] = picture.data[2] = nullptr;
    picture.stride[1] = 0;
    for (int c = 0; c < (coded.layout == DAV1D_PIXEL_LAYOUT_I400 ? 1 : 3); ++c) {
      const size_t stride = row_bytes >> (c > 0 && coded.layout != DAV1D_PIXEL_LAYOUT_I444 ? 1 : 0);
      const size_t height = rows >> (c > 0 && coded.layout == DAV1D_PIXEL_LAYOUT_I420 ? 1 : 0);
      picture.data[c] = planes_.emplace_back(stride * height).data();
      picture.stride[c > 0 ? 1 : 0] = static_cast<ptrdiff_t>(stride);
    }
    return true;
  }

  TileFormat format_;
  int pictures_left_;
  std::vector<Buffer<uint8_t>> planes_;
  Dav1dContext* context_ = nullptr;
  Dav1dPicture picture_{};
};

}  // namespace

// From the AV1CodecConfigurationRecord.
TileFormat av1_format(const Item& tile, Size size) {
  const Box* record = tile.property("av1C");
  if (record == nullptr || record->body.size() < 4) throw malformed("it has no AV1 parameters");
  const auto flag = [&](int bit) { return record->body[2] >> bit & 1; };
  return {size, 8 + 2 * flag(6) + 2 * flag(5), flag(4) != 0 ? 0 : 3 - flag(3) - flag(2)};
}

size_t av1_memory(const Item& tile, const TileFormat& format) {
  constexpr size_t kDecoderBytes = size_t{2} << 20;
  return kDecoderBytes + tile.data_bytes() + format.padded().pixels() / 2 +
         most_pictures(tile, format) * format.picture_bytes();
}

DecodedTile decode_av1(const Item& tile, const TileFormat& format) {
  struct Owner {
    Owner(const TileFormat& promised, int pictures) : decoder(promised, pictures) {}
    Bytes joined;
    Av1Decoder decoder;
    std::array<Buffer<uint8_t>, 3> scaled;
  };
  const auto owner = std::make_shared<Owner>(format, most_pictures(tile, format));
  const Dav1dPicture* picture = owner->decoder.decode(tile.data(owner->joined));
  if (picture == nullptr) {
    return failed_tile("its AV1 stream is invalid, or larger than its index says");
  }
  Planes planes;
  planes.size = {picture->p.w, picture->p.h};
  planes.bits = picture->p.bpc;
  planes.chroma = picture->p.layout;
  for (int c = 0; c < 3; ++c) {
    planes.data[c] = static_cast<const uint8_t*>(picture->data[c]);
    planes.stride[c] = picture->stride[c > 0 ? 1 : 0];
  }
  // AV1 codes any size exactly, so a frame of another size isn't padded. Browsers scale it.
  if (planes.size != format.size) {
    if (!owner->decoder.has_room_for_a_picture()) {
      return failed_tile("its AV1 stream isn't the size that its index says");
    }
    planes = scale_planes(planes, format.size, owner->scaled);
  }
  const Dav1dSequenceHeader& header = *picture->seq_hdr;
  return {owner, planes, {header.pri, header.trc, header.mtrx, header.color_range != 0}, {}};
}

}  // namespace tessera::formats::heif
