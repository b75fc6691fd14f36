#include "codec/formats/writing/write_webp.h"

#include <webp/encode.h>
#include <webp/mux.h>

#include <new>
#include <string>

#include "codec/base/c_handle.h"
#include "codec/formats/writing/hidden_colours.h"
#include "codec/formats/writing/palette.h"
#include "codec/formats/writing/planes.h"

namespace tessera::formats {
namespace {

Error write_failed(const char* step, int code) {
  return {ErrorKind::kInternal, "internal_error",
          std::string("Writing the WebP failed: ") + step + " gave error " + std::to_string(code) +
              "."};
}

WebPConfig config_for(const WebpSettings& settings) {
  WebPConfig config;
  if (WebPConfigInit(&config) == 0) throw write_failed("WebPConfigInit", 0);
  const auto effort = static_cast<int>(settings.effort);
  if (!settings.quality) {
    constexpr std::array kLevels = {1, 4, 7};
    if (WebPConfigLosslessPreset(&config, kLevels[effort]) == 0) {
      throw write_failed("WebPConfigLosslessPreset", 0);
    }
    config.near_lossless = 100 - 20 * settings.spare_bits;
    config.exact = settings.spare_bits == 0 ? 1 : 0;
    return config;
  }
  constexpr std::array kMethods = {2, 5, 6};
  config.quality = static_cast<float>(*settings.quality);
  config.method = kMethods[effort];
  config.filter_sharpness = 6;
  config.use_sharp_yuv = settings.sharp_yuv ? 1 : 0;
  return config;
}

// Owns a WebPPicture and the stream that is made from it.
class Encoder {
 public:
  Encoder(const Pixels& pixels, const WebPConfig& config, const Executor& executor)
      : config_(config), executor_(executor) {
    if (WebPPictureInit(&picture_) == 0) throw write_failed("WebPPictureInit", 0);
    picture_.width = pixels.size().width;
    picture_.height = pixels.size().height;
    picture_.use_argb = config.lossless | config.use_sharp_yuv;
    picture_.colorspace = pixels.format().alpha ? WEBP_YUV420A : WEBP_YUV420;
    picture_.user_data = this;
    picture_.writer = collect;
    picture_.progress_hook = still_wanted;
    if (WebPPictureAlloc(&picture_) == 0) throw std::bad_alloc();
    if (picture_.use_argb != 0) {
      take_argb(pixels);
    } else {
      take_planes(pixels);
    }
  }

  Bytes encode() {
    if (WebPEncode(&config_, &picture_) != 0) return std::move(stream_);
    executor_.throw_if_stopped();
    switch (picture_.error_code) {
      case VP8_ENC_ERROR_OUT_OF_MEMORY:
      case VP8_ENC_ERROR_BITSTREAM_OUT_OF_MEMORY:
      case VP8_ENC_ERROR_BAD_WRITE:
        throw std::bad_alloc();
      case VP8_ENC_ERROR_PARTITION0_OVERFLOW:
      case VP8_ENC_ERROR_PARTITION_OVERFLOW:
      case VP8_ENC_ERROR_FILE_TOO_BIG:
        throw Error(ErrorKind::kTooLarge, "image_too_large",
                    "The image has more detail than a WebP can hold at this size and quality. Ask "
                    "for a smaller size, a lower quality or another format.");
      default:
        throw write_failed("WebPEncode", picture_.error_code);
    }
  }

 private:
  void take_argb(const Pixels& pixels) {
    const SampleFormat format = pixels.format();
    executor_.parallel_for(picture_.height, [&](size_t y) {
      const uint8_t* in = pixels.row(static_cast<int>(y));
      uint32_t* out = picture_.argb + y * picture_.argb_stride;
      for (int x = 0; x < picture_.width; ++x, in += format.channels()) {
        const auto [red, green, blue, alpha] = Palette::colour_of(in, format);
        out[x] = uint32_t{alpha} << 24 | red << 16 | green << 8 | blue;
      }
    });
  }

  void take_planes(const Pixels& pixels) {
    const auto plane = [](uint8_t* data, int stride) {
      return Plane{data, static_cast<size_t>(stride)};
    };
    fill_planes(pixels, {.full_range = false, .halves_across = true, .halves_down = true},
                {plane(picture_.y, picture_.y_stride), plane(picture_.u, picture_.uv_stride),
                 plane(picture_.v, picture_.uv_stride), plane(picture_.a, picture_.a_stride)},
                executor_);
  }

  // No exception may pass through libwebp.
  static int collect(const uint8_t* data, size_t size, const WebPPicture* picture) {
    try {
      append(static_cast<Encoder*>(picture->user_data)->stream_, {data, size});
      return 1;
    } catch (const std::bad_alloc&) {
      return 0;
    }
  }

  static int still_wanted(int, const WebPPicture* picture) {
    try {
      static_cast<Encoder*>(picture->user_data)->executor_.throw_if_stopped();
      return 1;
    } catch (const std::exception&) {
      return 0;
    }
  }

  WebPConfig config_;
  const Executor& executor_;
  WebPPicture picture_{};
  CHandle<WebPPicture, WebPPictureFree> owner_{&picture_};
  Bytes stream_;
};

Bytes labelled(Bytes stream, const Labels& labels) {
  if (labels.bytes() == 0) return stream;
  const WebPData image{stream.data(), stream.size()};
  const CHandle<WebPMux, WebPMuxDelete> mux(WebPMuxCreate(&image, 0));
  if (!mux) throw std::bad_alloc();
  const auto attach = [&](const char* name, ByteSpan bytes) {
    if (bytes.empty()) return;
    const WebPData chunk{bytes.data(), bytes.size()};
    const WebPMuxError result = WebPMuxSetChunk(mux.get(), name, &chunk, 0);
    if (result != WEBP_MUX_OK) throw write_failed("WebPMuxSetChunk", result);
  };
  attach("ICCP", labels.icc);
  attach("EXIF", labels.exif);
  attach("XMP ", as_bytes(labels.xmp));
  WebPData file{};
  const CHandle<WebPData, WebPDataClear> owner(&file);
  const WebPMuxError result = WebPMuxAssemble(mux.get(), &file);
  if (result != WEBP_MUX_OK) throw write_failed("WebPMuxAssemble", result);
  return {file.bytes, file.bytes + file.size};
}

Bytes encode(const Pixels& pixels, const WebpSettings& settings, const Executor& executor) {
  const WebPConfig config = config_for(settings);
  if (!pixels.format().alpha || !settings.quality)
    return Encoder(pixels, config, executor).encode();
  Encoder encoder(with_hidden_colours_replaced(pixels, executor), config, executor);
  return encoder.encode();
}

}  // namespace

Bytes write_webp(const Pixels& pixels, const Labels& labels, const WebpSettings& settings,
                 const Executor& executor) {
  return labelled(encode(pixels, settings, executor), labels);
}

}  // namespace tessera::formats
