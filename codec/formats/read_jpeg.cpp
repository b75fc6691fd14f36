#include <algorithm>

#include "codec/formats/colour/cmyk.h"
#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/trailer.h"
#include "codec/formats/parsing/unreadable.h"
#include "codec/formats/reading/readers.h"
#include "codec/image/row_resizer.h"
#include "codec/jpeg/decoder/row_decoder.h"
#include "codec/jpeg/decoder/shrink.h"
#include "codec/jpeg/libjpeg/session.h"

namespace tessera::formats {
namespace {

using Tolerance = jpeg::LibjpegSession::Tolerance;

size_t coefficient_bytes(const jpeg_decompress_struct& info) {
  size_t blocks = 0;
  for (const jpeg_component_info& part : std::span(info.comp_info, info.num_components)) {
    blocks += size_t{part.width_in_blocks + part.h_samp_factor} *
              (part.height_in_blocks + part.v_samp_factor);
  }
  return blocks * sizeof(JBLOCK);
}

PhotoInfo describe(ByteSpan file, jpeg::LibjpegSession& session) {
  const jpeg_decompress_struct& info = session.info();
  if (info.jpeg_color_space == JCS_UNKNOWN) {
    throw not_readable("a JPEG with " + std::to_string(info.num_components) + " channels");
  }
  // Either decoder keeps a row of MCUs, as levels and as samples, and some context.
  const size_t rows = size_t{info.image_width} * info.num_components * info.max_v_samp_factor * 40 +
                      info.image_height * jpeg::kShrinkBytesPerRow;
  // Metadata is copied as it is gathered and again as its pieces are joined.
  const size_t metadata = 3 * (file.size() - info.src->bytes_in_buffer);
  // Ours copies the scans. libjpeg-turbo, if it has to take over, holds what several scans add up
  // to.
  const size_t scans = std::max<size_t>(info.src->bytes_in_buffer,
                                        session.has_multiple_scans() ? coefficient_bytes(info) : 0);
  return {
      .size = {static_cast<int>(info.image_width), static_cast<int>(info.image_height)},
      .channels = info.num_components == 1 ? 1 : 3,
      .decoder_bytes =
          rows + metadata + scans + (info.num_components == 4 ? CmykConverter::kMemoryBytes : 0),
      .band_rows = kRowsReadAhead,
  };
}

Pixels read_pixels(const PhotoInfo& info, const DecodeSettings& settings, const RowReader& read,
                   const Executor& executor) {
  if (settings.resize)
    return resize_while_reading(info.size, {info.channels}, *settings.resize, read, executor);
  Pixels pixels(info.size, {info.channels});
  read(pixels.row(0), info.size.height);
  return pixels;
}

// The quick way, for a file with nothing odd about it. Any other is for libjpeg-turbo to judge.
std::optional<Pixels> decode_intact(ByteSpan file, const PhotoInfo& info,
                                    const DecodeSettings& settings, const Executor& executor) try {
  const jpeg::ParsedStream stream = jpeg::parse_stream(file, settings.limits);
  if (stream.frame.size != info.size || stream.frame.channels() != info.channels) return {};
  if (settings.resize && jpeg::is_steep(info.size, *settings.resize))
    return Pixels(jpeg::shrink(stream, *settings.resize, executor));
  jpeg::RowDecoder decoder(stream);
  return read_pixels(
      info, settings, [&](uint8_t* rows, int count) { decoder.read_rows(rows, count, executor); },
      executor);
} catch (const Error& error) {
  if (error.kind() == ErrorKind::kCancelled) throw;
  return {};
}

void read_cmyk_rows(jpeg::LibjpegSession& session, const CmykConverter& converter, uint8_t* rgb,
                    int count, const Executor& executor) {
  const size_t width = session.info().output_width;
  Buffer<uint8_t> inks(4 * width * kRowsPerPoll);
  for (int top = 0; top < count; top += kRowsPerPoll) {
    const int rows = std::min(kRowsPerPoll, count - top);
    session.read_rows(inks.data(), 4 * width, rows);
    executor.parallel_for(rows, [&](size_t y) {
      const std::span<uint8_t> row = inks.span().subspan(4 * width * y, 4 * width);
      // Photoshop stores no ink as 255, and other writers and readers have followed it.
      for (uint8_t& ink : row) ink = 255 - ink;
      converter.convert(row.data(), width, rgb + 3 * width * (top + y));
    });
  }
}

Pixels decode_with_libjpeg(jpeg::LibjpegSession& session, const DecodeSettings& settings,
                           Picture& picture, const Executor& executor) {
  session.start_pixels();
  std::optional<CmykConverter> inks;
  if (session.info().out_color_space == JCS_CMYK)
    inks.emplace(picture.metadata.icc, picture.warnings, settings.ideal_inks);
  const auto read = [&](uint8_t* rows, int count) {
    if (inks) return read_cmyk_rows(session, *inks, rows, count, executor);
    session.read_rows(rows, static_cast<size_t>(picture.info.size.width) * picture.info.channels,
                      count);
  };
  Pixels pixels = read_pixels(picture.info, settings, read, executor);
  session.finish_pixels();
  return pixels;
}

}  // namespace

PhotoInfo probe_jpeg(ByteSpan file, const ImageLimits& limits) {
  const Executor executor;
  jpeg::LibjpegSession session(file, Tolerance::kOddities, limits, executor);
  PhotoInfo info = describe(file, session);
  info.orientation = read_jpeg_orientation(file);
  if (!metadata::find_gain_map(file).empty()) info.gain_map.emplace();
  return info;
}

Metadata metadata_of_jpeg(ByteSpan file, const ImageLimits&) {
  Warnings unheard;
  Metadata found = read_jpeg_metadata(file, unheard);
  metadata::supply_implied_profile(found);
  return found;
}

Picture decode_jpeg(ByteSpan file, const DecodeSettings& settings, const Executor& executor) {
  jpeg::LibjpegSession session(file, settings.salvage ? Tolerance::kDamage : Tolerance::kOddities,
                               settings.limits, executor);
  Picture picture;
  picture.info = describe(file, session);
  picture.metadata = read_jpeg_metadata(file, picture.warnings);
  if (picture.info.channels == 3) metadata::supply_implied_profile(picture.metadata);
  picture.info.orientation = orientation_of(picture.metadata);
  if (!picture.metadata.gain_map.empty()) picture.info.gain_map.emplace();

  const J_COLOR_SPACE space = session.info().jpeg_color_space;
  std::optional<Pixels> intact;
  if (space == JCS_YCbCr || space == JCS_GRAYSCALE)
    intact = decode_intact(file, picture.info, settings, executor);
  picture.pixels =
      intact ? std::move(*intact) : decode_with_libjpeg(session, settings, picture, executor);
  if (!intact && session.damage()) accept_damage("JPEG", *session.damage(), settings, picture);
  if (settings.resize) picture.part = settings.resize->source;
  return picture;
}

}  // namespace tessera::formats
