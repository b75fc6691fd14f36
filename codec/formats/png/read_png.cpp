#include <algorithm>

#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/png/ancillary.h"
#include "codec/formats/png/spng_context.h"
#include "codec/formats/reading/canvas.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

constexpr std::string_view kPng = "PNG";

// libspng, reading Chunks::pixel_stream.
class Decoder {
 public:
  explicit Decoder(const png::Chunks& chunks)
      : pieces_(chunks.pixel_stream), cut_off_(chunks.cut_off), context_(make_spng_context(0)) {
    require(spng_set_png_stream(get(), feed, this));
    require(spng_get_ihdr(get(), &header_));
  }
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  spng_ctx* get() const { return context_.get(); }
  const spng_ihdr& header() const { return header_; }

  Damage damage(int status) const {
    if (status == SPNG_EMEM) throw std::bad_alloc();
    if (cut_off_ && (status == SPNG_IO_EOF || status == SPNG_EIDAT_TOO_SHORT)) {
      return ends_early();
    }
    return {false, spng_strerror(status)};
  }

  void require(int status) const {
    if (status != SPNG_OK) throw unreadable_error(kPng, damage(status));
  }

 private:
  static int feed(spng_ctx*, void* self, void* destination, size_t wanted) {
    Decoder& decoder = *static_cast<Decoder*>(self);
    auto* out = static_cast<uint8_t*>(destination);
    while (wanted > 0) {
      if (decoder.next_piece_ == decoder.pieces_.size()) return SPNG_IO_EOF;
      ByteSpan& piece = decoder.pieces_[decoder.next_piece_];
      const size_t count = std::min(wanted, piece.size());
      out = std::copy_n(piece.data(), count, out);
      wanted -= count;
      piece = piece.subspan(count);
      if (piece.empty()) ++decoder.next_piece_;
    }
    return SPNG_OK;
  }

  std::vector<ByteSpan> pieces_;
  size_t next_piece_ = 0;
  bool cut_off_;
  SpngContext context_;
  spng_ihdr header_{};
};

// What to ask libspng for.
struct RowFormat {
  spng_format format;
  PixelLayout layout;
  std::optional<Cicp> hdr;
  bool narrow_range = false;
};

RowFormat choose_format(const spng_ihdr& header, const png::Chunks& chunks) {
  // The colour type's bits say colour (2) and alpha (4).
  const bool grey = (header.color_type & 2) == 0;
  const bool transparent = (header.color_type & 4) != 0 || chunks.has_transparency;
  const PixelLayout four{4, grey, transparent ? Alpha::kStraight : Alpha::kNone,
                         header.bit_depth == 16 ? 16 : 8};
  const Cicp space = png::read_cicp(chunks).value_or(Cicp());
  if (header.bit_depth == 16 || space.is_hdr() || !space.full_range) {
    return {SPNG_FMT_RGBA16, four, space.is_hdr() ? std::optional(space) : std::nullopt,
            !space.full_range};
  }
  if (transparent) return {SPNG_FMT_RGBA8, four, {}};
  return grey ? RowFormat{SPNG_FMT_G8, {1, true}, {}} : RowFormat{SPNG_FMT_RGB8, {}, {}};
}

// The passes of an interlaced file each cover the whole picture.
int band_height(const spng_ihdr& header) { return header.interlace_method != 0 ? 0 : 1; }

Picture describe(const Decoder& decoder, const png::Chunks& chunks, const ImageLimits& limits) {
  const spng_ihdr& header = decoder.header();
  Picture picture;
  picture.info.size = checked_size(header.width, header.height, limits);
  const RowFormat format = choose_format(header, chunks);
  state_layout(format.layout, picture.info);
  picture.info.band_rows = Bands{band_height(header)}.rows_held();
  picture.info.hdr_samples = format.hdr.has_value();
  picture.info.frames = png::count_frames(chunks);
  // Five rows of 16-bit RGBA cover libspng's and ours.
  picture.info.decoder_bytes = size_t{header.width} * 8 * 5 + png::ancillary_memory(chunks);
  picture.metadata = png::read_descriptions(chunks, picture.warnings);
  picture.info.orientation = orientation_of(picture.metadata);
  return picture;
}

// Black is 16 and white 235, shifted up to the file's depth (H.273, 8.3). Alpha has its full range.
void expand_range(uint16_t* rgba, int count, int bits) {
  const int unit = bits == 16 ? 256 : 257, span = 219 * unit;
  for (int x = 0; x < count; ++x, rgba += 4) {
    for (int c = 0; c < 3; ++c) {
      rgba[c] = (std::clamp(rgba[c] - 16 * unit, 0, span) * int64_t{65535} + span / 2) / span;
    }
  }
}

// Returns libspng's status.
int decode_rows(const Decoder& decoder, const RowFormat& format, PictureCanvas& canvas,
                const Executor& executor) {
  constexpr std::array kAdam7Left = {0, 4, 0, 2, 0, 1, 0};
  constexpr std::array kAdam7Step = {8, 8, 4, 4, 2, 2, 1};
  const int width = static_cast<int>(decoder.header().width);
  const bool wide = format.format == SPNG_FMT_RGBA16;
  Buffer<uint16_t> row(size_t{4} * width);
  for (int rows = 0;; ++rows) {
    if (rows % kRowsPerPoll == 0) executor.throw_if_stopped();
    spng_row_info place{};
    decoder.require(spng_get_row_info(decoder.get(), &place));
    const int status = spng_decode_scanline(decoder.get(), row.data(), 2 * row.size());
    if (status != SPNG_OK && status != SPNG_EOI) {
      if (rows == 0) decoder.require(status);
      return status;
    }
    const int pass = decoder.header().interlace_method != 0 ? place.pass : 6;
    const int count = (width - kAdam7Left[pass] + kAdam7Step[pass] - 1) / kAdam7Step[pass];
    if (format.narrow_range) expand_range(row.data(), count, format.layout.bits);
    const auto put = [&](const auto* samples) {
      canvas.put(samples, count, kAdam7Left[pass], static_cast<int>(place.row_num),
                 kAdam7Step[pass]);
    };
    wide ? put(row.data()) : put(reinterpret_cast<const uint8_t*>(row.data()));
    canvas.rows_done(static_cast<int>(place.row_num) + 1);
    // The last IDAT's checksum is looked at only when the next chunk is read.
    if (status == SPNG_EOI) return spng_decode_chunks(decoder.get());
  }
}

}  // namespace

PhotoInfo probe_png(ByteSpan file, const ImageLimits& limits) {
  const png::Chunks chunks = png::sort_chunks(file);
  return describe(Decoder(chunks), chunks, limits).info;
}

Metadata metadata_of_png(ByteSpan file, const ImageLimits&) {
  const png::Chunks chunks = png::sort_chunks(file);
  Warnings unheard;
  Metadata found = png::read_descriptions(chunks, unheard);
  if (found.icc.empty()) found.icc = png::read_profile(chunks, false, unheard);
  if (!png::states_colour(chunks)) metadata::supply_implied_profile(found);
  return found;
}

Picture decode_png(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  const png::Chunks chunks = png::sort_chunks(file);
  const Decoder decoder(chunks);
  Picture picture = describe(decoder, chunks, settings.limits);
  const RowFormat format = choose_format(decoder.header(), chunks);
  decoder.require(spng_decode_image(decoder.get(), nullptr, 0, format.format,
                                    SPNG_DECODE_PROGRESSIVE | SPNG_DECODE_TRNS));
  PictureCanvas canvas(picture.info.size, format.layout, settings,
                       {band_height(decoder.header()), executor, settings.outlet});
  if (format.hdr) {
    canvas.set_hdr(*format.hdr);
  } else {
    Bytes& icc = picture.metadata.icc;
    if (icc.empty())
      icc = png::read_profile(chunks, canvas.format().colours == 1, picture.warnings);
    if (!format.layout.grey && !png::states_colour(chunks))
      metadata::supply_implied_profile(picture.metadata);
    canvas.set_profile(icc);
  }
  if (const int status = decode_rows(decoder, format, canvas, executor); status != SPNG_OK) {
    accept_damage(kPng, decoder.damage(status), settings, picture);
  }
  canvas.finish(picture);
  if (png::is_animated(chunks)) {
    picture.warnings.push_back(frames_dropped());
  } else if (chunks.cut_off && !picture.salvaged) {
    picture.warnings.push_back(end_cut_off());
  }
  return picture;
}

}  // namespace tessera::formats
