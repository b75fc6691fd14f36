#include <webp/decode.h>
#include <webp/demux.h>

#include <algorithm>
#include <new>

#include "codec/base/c_handle.h"
#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/parsing/integers.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/embedded.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

constexpr std::string_view kWebp = "WebP";

// The container, and the first frame in it.
struct WebpFile {
  WebpFile(ByteSpan file, const ImageLimits& limits) {
    const WebPData data{file.data(), file.size()};
    WebPDemuxState state = WEBP_DEMUX_PARSING_HEADER;
    demuxer.reset(WebPDemuxPartial(&data, &state));
    cut_off = state != WEBP_DEMUX_DONE && state != WEBP_DEMUX_PARSE_ERROR;
    WebPIterator first{};
    if (!demuxer || WebPDemuxGetFrame(demuxer.get(), 1, &first) == 0 ||
        WebPGetFeatures(first.fragment.bytes, first.fragment.size, &features) != VP8_STATUS_OK) {
      throw unreadable_error(kWebp, {cut_off, "it has no readable frame"});
    }
    frame = {first.fragment.bytes, first.fragment.size};
    left = first.x_offset;
    top = first.y_offset;
    has_alpha = first.has_alpha != 0 || features.has_alpha != 0;
    size = checked_size(feature(WEBP_FF_CANVAS_WIDTH), feature(WEBP_FF_CANVAS_HEIGHT), limits);
    if (left + features.width > size.width || top + features.height > size.height) {
      throw unreadable_error(kWebp, {false, "its first frame lies outside the picture"});
    }
  }

  uint32_t feature(WebPFormatFeature which) const { return WebPDemuxGetI(demuxer.get(), which); }

  ByteSpan chunk(const char* name) const {
    WebPChunkIterator found{};
    if (WebPDemuxGetChunk(demuxer.get(), name, 1, &found) == 0) return {};
    return {found.chunk.bytes, found.chunk.size};
  }

  Size frame_size() const { return {features.width, features.height}; }

  // What the frame doesn't cover is transparent.
  PixelLayout layout() const {
    return has_alpha || frame_size() != size ? PixelLayout{4, false, Alpha::kStraight}
                                             : PixelLayout{};
  }

  CHandle<WebPDemuxer, WebPDemuxDelete> demuxer;
  WebPBitstreamFeatures features{};
  ByteSpan frame;
  Size size;
  int left = 0;
  int top = 0;
  bool has_alpha = false;
  bool cut_off = false;
};

// The demuxer finds a chunk only by its name.
void note_other_chunks(ByteSpan file, Metadata& found) {
  constexpr std::array<std::string_view, 9> kRead = {"VP8 ", "VP8L", "VP8X", "ALPH", "ANIM",
                                                     "ANMF", "ICCP", "EXIF", "XMP "};
  const auto size_at = [&](size_t at) {
    return metadata::read_integer(file, at + 4, 4, metadata::Endian::kLittle);
  };
  const size_t end = std::min(file.size(), 8 + size_at(0));
  for (size_t at = 12; at + 8 <= end; at += 8 + (size_at(at) + 1) / 2 * 2) {
    const std::string_view name = as_text(file.subspan(at, 4));
    if (size_at(at) == 0 || std::ranges::find(kRead, name) != kRead.end()) continue;
    note_uncarried("the WebP chunk " + metadata::printable_name(name), found);
  }
}

Picture describe(const WebpFile& webp, ByteSpan file) {
  constexpr int kLossless = 2;
  Picture picture;
  const ByteSpan icc = webp.chunk("ICCP");
  picture.metadata.icc.assign(icc.begin(), icc.end());
  picture.metadata.exif = exif_within(webp.chunk("EXIF"));
  picture.metadata.xmp = xmp_within(webp.chunk("XMP "));
  metadata::supply_implied_profile(picture.metadata);
  note_other_chunks(file, picture.metadata);
  picture.info.size = webp.size;
  state_layout(webp.layout(), picture.info);
  picture.info.frames = std::max(1, static_cast<int>(webp.feature(WEBP_FF_FRAME_COUNT)));
  picture.info.orientation = orientation_of(picture.metadata);
  // The frame as it comes out, and then whatever libwebp holds whole: a lossless picture at five
  // bytes a pixel, or a lossy one's alpha at up to six. It keeps a note of every chunk.
  const size_t per_pixel = webp.layout().samples + (webp.has_alpha                      ? 6
                                                    : webp.features.format == kLossless ? 5
                                                                                        : 0);
  picture.info.decoder_bytes =
      per_pixel * webp.frame_size().pixels() + size_t{256} * webp.size.width + 4 * file.size();
  return picture;
}

}  // namespace

PhotoInfo probe_webp(ByteSpan file, const ImageLimits& limits) {
  return describe(WebpFile(file, limits), file).info;
}

Metadata metadata_of_webp(ByteSpan file, const ImageLimits& limits) {
  return describe(WebpFile(file, limits), file).metadata;
}

Picture decode_webp(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const WebpFile webp(file, settings.limits);
  Picture picture = describe(webp, file);
  const Size size = webp.frame_size();
  const PixelLayout layout = webp.layout();
  const int stride = size.width * layout.samples;
  Buffer<uint8_t> pixels(size.pixels() * layout.samples);
  const CHandle<WebPIDecoder, WebPIDelete> decoder(
      WebPINewRGB(picture.info.alpha ? MODE_RGBA : MODE_RGB, pixels.data(), pixels.size(), stride));
  if (!decoder) throw std::bad_alloc();

  // Showing libwebp more of the data in steps leaves room to stop.
  constexpr size_t kStep = 256 << 10;
  VP8StatusCode status = VP8_STATUS_SUSPENDED;
  for (size_t shown = 0; status == VP8_STATUS_SUSPENDED && shown < webp.frame.size();) {
    executor.throw_if_stopped();
    shown = std::min(shown + kStep, webp.frame.size());
    status = WebPIUpdate(decoder.get(), webp.frame.data(), shown);
  }
  int rows = size.height;
  if (status != VP8_STATUS_OK) {
    const Damage damage = webp.cut_off ? ends_early() : Damage{false, "its pixel data is invalid"};
    if (WebPIDecGetRGB(decoder.get(), &rows, nullptr, nullptr, nullptr) == nullptr || rows <= 0) {
      throw unreadable_error(kWebp, damage);
    }
    accept_damage(kWebp, damage, settings, picture);
  }

  PictureCanvas canvas(webp.size, layout, settings);
  if (size != webp.size) {
    canvas.clear();
    canvas.note_transparency();
  }
  for (int y = 0; y < rows; ++y) {
    canvas.put(&pixels[static_cast<size_t>(y) * stride], size.width, webp.left, webp.top + y);
  }
  canvas.finish(picture);
  if (picture.info.frames > 1) {
    picture.warnings.push_back(frames_dropped());
  } else if (webp.cut_off && !picture.salvaged) {
    picture.warnings.push_back(end_cut_off());
  }
  return picture;
}

}  // namespace tessera::formats
