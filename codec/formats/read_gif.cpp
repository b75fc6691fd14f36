#include <gif_lib.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <optional>

#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/embedded.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

constexpr std::string_view kGif = "GIF";

// How often to loop, and ImageMagick's gamma.
bool is_about_playing(std::string_view application) {
  return application == "NETSCAPE2.0" || application == "ANIMEXTS1.0" ||
         application == "ImageMagick";
}

// giflib, stopped at the first frame's pixels with everything before them read.
class GifDecoder {
 public:
  GifDecoder(ByteSpan file, const ImageLimits& limits) : rest_(file) {
    int status = 0;
    gif_.reset(DGifOpen(this, feed, &status));
    if (!gif_) throw unreadable_error(kGif, damage(status));
    if (!skip_to_frame() || DGifGetImageDesc(gif_.get()) != GIF_OK) {
      throw unreadable_error(kGif, damage(gif_->Error));
    }
    // As browsers do, let the first frame stretch a screen that is too small for it.
    const GifImageDesc& frame = gif_->Image;
    size_ = checked_size(std::max(gif_->SWidth, frame.Left + frame.Width),
                         std::max(gif_->SHeight, frame.Top + frame.Height), limits);
    if (frame.Width == 0 || frame.Height == 0 || palette() == nullptr) {
      throw unreadable_error(kGif, {false, "its first frame has no pixels or no colours"});
    }
  }
  GifDecoder(const GifDecoder&) = delete;
  GifDecoder& operator=(const GifDecoder&) = delete;

  Size size() const { return size_; }
  const Metadata& metadata() const { return metadata_; }

  PixelLayout layout() const {
    return {4, false, transparent_ >= 0 || !covers_screen() ? Alpha::kStraight : Alpha::kNone};
  }

  std::optional<Damage> read_frame(PictureCanvas& canvas, const Executor& executor) {
    struct Pass {
      int first, step;
    };
    constexpr std::array<Pass, 5> kPasses = {{{0, 1}, {0, 8}, {4, 8}, {2, 4}, {1, 2}}};
    const GifImageDesc& frame = gif_->Image;
    if (!covers_screen()) {
      canvas.clear();
      canvas.note_transparency();
    }
    const auto colours = rgba_palette();
    Bytes indices(frame.Width);
    Bytes row(4 * indices.size());
    const std::span passes(kPasses);
    for (const Pass pass : frame.Interlace ? passes.last(4) : passes.first(1)) {
      for (int y = pass.first; y < frame.Height; y += pass.step) {
        if (y / pass.step % kRowsPerPoll == 0) executor.throw_if_stopped();
        if (DGifGetLine(gif_.get(), indices.data(), frame.Width) != GIF_OK) {
          return damage(gif_->Error);
        }
        for (int x = 0; x < frame.Width; ++x) std::memcpy(&row[4 * x], &colours[indices[x]], 4);
        canvas.put(row.data(), frame.Width, frame.Left, frame.Top + y);
      }
    }
    return {};
  }

  // Reads extensions up to the next frame. False if there is none.
  bool skip_to_frame() {
    GifRecordType type = UNDEFINED_RECORD_TYPE;
    while (DGifGetRecordType(gif_.get(), &type) == GIF_OK && type == EXTENSION_RECORD_TYPE) {
      if (!read_extension()) return false;
    }
    return type == IMAGE_DESC_RECORD_TYPE;
  }

 private:
  struct Close {
    void operator()(GifFileType* gif) const { DGifCloseFile(gif, nullptr); }
  };

  static int feed(GifFileType* gif, GifByteType* out, int wanted) {
    auto& decoder = *static_cast<GifDecoder*>(gif->UserData);
    const size_t count = std::min<size_t>(wanted, decoder.rest_.size());
    std::copy_n(decoder.rest_.data(), count, out);
    decoder.rest_ = decoder.rest_.subspan(count);
    decoder.ran_out_ |= count < static_cast<size_t>(wanted);
    return static_cast<int>(count);
  }

  Damage damage(int status) const {
    if (status == D_GIF_ERR_NOT_ENOUGH_MEM && !ran_out_) return {false, "a table is invalid"};
    const char* message = GifErrorString(status);
    return ran_out_ ? ends_early()
                    : Damage{false, message != nullptr ? message : "it has no frame"};
  }

  bool read_extension() {
    int code = 0;
    GifByteType* block = nullptr;  // its length, and then its bytes
    if (DGifGetExtension(gif_.get(), &code, &block) != GIF_OK) return false;
    if (block == nullptr) return true;
    const std::string first(as_text({block + 1, block[0]}));
    const bool application = code == APPLICATION_EXT_FUNC_CODE;
    const ByteSpan raw = rest_;
    Bytes data;
    while (block != nullptr) {
      if (DGifGetExtensionNext(gif_.get(), &block) != GIF_OK) return false;
      if (block != nullptr && first == "ICCRGBG1012") append(data, {block + 1, block[0]});
    }
    if (code == GRAPHICS_EXT_FUNC_CODE && first.size() == 4) {
      transparent_ = (first[0] & 1) != 0 ? static_cast<uint8_t>(first[3]) : -1;
    } else if (application && first == "XMP DataXMP") {
      // The packet isn't cut into blocks. 258 bytes after it lead a block reader to the end.
      const size_t length = raw.size() - rest_.size();
      metadata_.xmp = xmp_within(raw.first(length - std::min<size_t>(length, 258)));
    } else if (application && !data.empty()) {
      metadata_.icc = std::move(data);
    } else if (code == COMMENT_EXT_FUNC_CODE) {
      note_uncarried("GIF comments", metadata_);
    } else if (code == PLAINTEXT_EXT_FUNC_CODE) {
      note_uncarried("a GIF's plain text", metadata_);
    } else if (application && !is_about_playing(first)) {
      note_uncarried("the GIF extension " + metadata::printable_name(first), metadata_);
    }
    return true;
  }

  bool covers_screen() const { return Size{gif_->Image.Width, gif_->Image.Height} == size_; }

  const ColorMapObject* palette() const {
    return gif_->Image.ColorMap != nullptr ? gif_->Image.ColorMap : gif_->SColorMap;
  }

  std::array<std::array<uint8_t, 4>, 256> rgba_palette() const {
    std::array<std::array<uint8_t, 4>, 256> colours{};
    for (int i = 0; i < 256; ++i) {
      const GifColorType colour = i < palette()->ColorCount ? palette()->Colors[i] : GifColorType{};
      colours[i] = {colour.Red, colour.Green, colour.Blue, 255};
    }
    if (transparent_ >= 0) colours[transparent_][3] = 0;
    return colours;
  }

  ByteSpan rest_;
  bool ran_out_ = false;
  int transparent_ = -1;
  Size size_;
  Metadata metadata_;
  std::unique_ptr<GifFileType, Close> gif_;
};

// Steps over the file's blocks without decoding them.
int count_frames(ByteSpan file) {
  const auto byte = [&](size_t at) { return at < file.size() ? file[at] : 0; };
  const auto palette_bytes = [](int flags) { return (flags & 0x80) != 0 ? 6 << (flags & 7) : 0; };
  int frames = 0;
  for (size_t at = 13 + palette_bytes(byte(10)); byte(at) == ',' || byte(at) == '!'; ++at) {
    const bool frame = byte(at) == ',';
    if (frame && frames < INT32_MAX) ++frames;
    at += frame ? 11 + palette_bytes(byte(at + 9)) : 2;
    while (byte(at) != 0) at += 1 + byte(at);
  }
  return std::max(frames, 1);
}

// Metadata can follow the first frame, where a probe doesn't look.
PhotoInfo describe(const GifDecoder& decoder, ByteSpan file) {
  return {.size = decoder.size(),
          .orientation = orientation_of(decoder.metadata()),
          .decoder_bytes = size_t{5} * decoder.size().width + 3 * file.size(),
          .alpha = decoder.layout().alpha != Alpha::kNone,
          .frames = count_frames(file)};
}

}  // namespace

PhotoInfo probe_gif(ByteSpan file, const ImageLimits& limits) {
  return describe(GifDecoder(file, limits), file);
}

Metadata metadata_of_gif(ByteSpan file, const ImageLimits& limits) {
  return GifDecoder(file, limits).metadata();
}

Picture decode_gif(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  GifDecoder decoder(file, settings.limits);
  Picture picture;
  picture.info = describe(decoder, file);
  PictureCanvas canvas(decoder.size(), decoder.layout(), settings);
  if (const auto damage = decoder.read_frame(canvas, executor)) {
    accept_damage(kGif, *damage, settings, picture);
  } else if (decoder.skip_to_frame()) {
    picture.warnings.push_back(frames_dropped());
  }
  canvas.finish(picture);
  picture.metadata = decoder.metadata();
  return picture;
}

}  // namespace tessera::formats
