#include <algorithm>

#include "codec/formats/colour/cmyk.h"
#include "codec/formats/intact_jpeg.h"
#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/formats/metadata/trailer.h"
#include "codec/formats/parsing/unreadable.h"
#include "codec/formats/reading/readers.h"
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
  const size_t rows = size_t{info.image_width} * info.num_components * info.max_v_samp_factor * 40;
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
  };
}

void read_cmyk_rows(jpeg::LibjpegSession& session, const CmykConverter& converter, Image& pixels,
                    const Executor& executor) {
  Buffer<uint8_t> inks(size_t{4} * pixels.width() * kRowsPerPoll);
  for (int top = 0; top < pixels.height(); top += kRowsPerPoll) {
    const int rows = std::min(kRowsPerPoll, pixels.height() - top);
    session.read_rows(inks.data(), 4 * pixels.width(), rows);
    executor.parallel_for(rows, [&](size_t y) {
      const std::span<uint8_t> row =
          inks.span().subspan(4 * pixels.width() * y, 4 * pixels.width());
      // Photoshop stores no ink as 255, and other writers and readers have followed it.
      for (uint8_t& ink : row) ink = 255 - ink;
      converter.convert(row.data(), pixels.width(), pixels.row(top + static_cast<int>(y)));
    });
  }
}

Image decode_with_libjpeg(jpeg::LibjpegSession& session, int divisor, bool ideal_inks,
                          Picture& picture, const Executor& executor) {
  jpeg_decompress_struct& info = session.info();
  info.scale_num = 1;
  info.scale_denom = divisor;
  session.start_pixels();
  const Size size{static_cast<int>(info.output_width), static_cast<int>(info.output_height)};
  Image pixels(size, picture.info.channels);
  if (info.out_color_space == JCS_CMYK) {
    read_cmyk_rows(session, CmykConverter(picture.metadata.icc, picture.warnings, ideal_inks),
                   pixels, executor);
  } else {
    session.read_rows(pixels.row(0), pixels.row_bytes(), size.height);
  }
  session.finish_pixels();
  return pixels;
}

}  // namespace

// A reduced decode averages squares of pixels, which blurs and aliases. Leaving part of the
// reduction to Lanczos hides that.
int jpeg_reduction(double wanted_scale) {
  constexpr double kLeftToLanczos = 1.5;
  int divisor = 8;
  while (divisor > 1 && wanted_scale * divisor * kLeftToLanczos > 1) divisor /= 2;
  return divisor;
}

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

  const int divisor = jpeg_reduction(settings.wanted_scale);
  const J_COLOR_SPACE space = session.info().jpeg_color_space;
  std::optional<Image> intact;
  if (space == JCS_YCbCr || space == JCS_GRAYSCALE) {
    intact = decode_intact_jpeg(file, divisor, settings.limits, executor);
  }
  if (intact) {
    picture.pixels = Pixels(std::move(*intact));
  } else {
    picture.pixels =
        Pixels(decode_with_libjpeg(session, divisor, settings.ideal_inks, picture, executor));
    if (session.damage()) accept_damage("JPEG", *session.damage(), settings, picture);
  }
  const Size full = picture.info.size;
  picture.covered_width = static_cast<double>(full.width) / (picture.pixels.size().width * divisor);
  picture.covered_height =
      static_cast<double>(full.height) / (picture.pixels.size().height * divisor);
  return picture;
}

}  // namespace tessera::formats
