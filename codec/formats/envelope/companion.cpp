#include "codec/formats/envelope/companion.h"

#include <algorithm>
#include <cmath>

#include "codec/formats/decoder.h"
#include "codec/formats/envelope/ultra_hdr.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/metadata/xmp_edit.h"
#include "codec/formats/reshape.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/repack.h"
#include "codec/jpeg/source.h"

namespace tessera::formats::metadata {
namespace {

constexpr ImageLimits kThumbnailLimits = {.max_pixels = 640 * 640};

constexpr jpeg::EncodeSettings kThumbnailSettings = {
    .quality = 75, .effort = jpeg::Effort::kFast, .huffman = jpeg::Huffman::kOptimized};

// A gain map may be a little larger than its photo, but not a way round the limits.
ImageLimits gain_map_limits(const Geometry& geometry) {
  return {.max_pixels = geometry.stored.pixels() + 4'000'000};
}

// The samples of a gain map aren't colours, so no profile may change them.
Bytes reshaped_jpeg(ByteSpan file, const PhotoInfo& info, const Geometry& of_photo,
                    const jpeg::EncodeSettings& settings, bool is_colour,
                    const Executor& executor) {
  const Geometry geometry = of_photo.for_companion(info.size);
  const DecodeSettings decoding = {.limits = {},
                                   .conversion = Conversion::to_plain(),
                                   .resize = geometry.stored_plan(),
                                   .reconcile_profile = is_colour};
  Picture picture = upload_decoder().decode(file, decoding, executor);
  return jpeg::encode(take_reshaped(picture, geometry, executor).view(), settings, executor).stream;
}

// Those that say how to apply the map. Any EXIF would be stale, and could hold a position.
Bytes gain_map_segments(ByteSpan gain_map, bool remove_location) {
  Bytes segments;
  SegmentReader reader(gain_map);
  while (const auto segment = reader.next_header()) {
    if (segment->is(kXmp) && remove_location) {
      const std::string xmp = xmp_without_location(as_text(segment->body(kXmp)));
      if (xmp.empty() || xmp.size() > kXmp.capacity()) throw damaged_image("Its XMP is damaged.");
      append_segment(segments, kXmp, {as_bytes(xmp)});
    } else if (segment->is(kXmp) || segment->is(kIsoGainMap) || segment->is(kIcc) ||
               segment->is(kAppleGainCurve)) {
      append(segments, segment->whole);
    }
  }
  return segments;
}

// Whether its blocks can be moved to match, which loses nothing.
bool can_repack(ByteSpan gain_map, const Geometry& geometry) {
  if (geometry.resized()) return false;
  const auto source = jpeg::describe_source(gain_map, geometry.applied);
  return source && source->quantization;
}

Bytes matching_gain_map(ByteSpan gain_map, const Changes& changes, bool repack,
                        const Executor& executor) {
  if (!as_text(gain_map).ends_with("\xFF\xD9")) throw damaged_image("It is cut off.");
  const Geometry& geometry = changes.geometry;
  const ImageLimits limits = gain_map_limits(geometry);
  const PhotoInfo info = upload_decoder().probe(gain_map, limits);
  Bytes image;
  if ((repack || geometry.turned()) && can_repack(gain_map, geometry)) {
    const jpeg::RepackSettings settings = {
        .limits = limits,
        .progressive = repack ? std::nullopt : std::optional(false),
        .orientation = geometry.applied};
    image = jpeg::repack(gain_map, settings, executor).stream;
  } else if (geometry.turned() || geometry.resized()) {
    image = reshaped_jpeg(gain_map, info, geometry, kGainMapSettings, false, executor);
  } else if (changes.remove_location) {
    image = bare_image(gain_map);
  } else {
    return {gain_map.begin(), gain_map.end()};
  }
  const Bytes segments = gain_map_segments(gain_map, changes.remove_location);
  image.insert(image.begin() + jfif_end(image), segments.begin(), segments.end());
  return image;
}

// Cameras pad a thumbnail with black bars to make it 4:3.
bool same_shape(Size a, Size b) {
  const double ratio = static_cast<double>(a.width) * b.height / a.height / b.width;
  return std::abs(ratio - 1) < 0.02;
}

}  // namespace

Bytes carry_gain_map(ByteSpan gain_map, const Changes& changes, bool repack,
                     const Executor& executor, Warnings& warnings) {
  if (gain_map.empty()) return {};
  try {
    return matching_gain_map(gain_map, changes, repack, executor);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    warnings.push_back({"gain_map_dropped",
                        "The HDR gain map is damaged or too large and was left "
                        "out, so the result shows in standard range."});
    return {};
  }
}

size_t gain_map_memory(ByteSpan gain_map, const Geometry& geometry, size_t threads) {
  if (gain_map.empty()) return 0;
  try {
    const PhotoInfo info = upload_decoder().probe(gain_map, gain_map_limits(geometry));
    if (can_repack(gain_map, geometry)) {
      return jpeg::repack_memory(info.size, info.channels, gain_map.size());
    }
    const Geometry own = geometry.for_companion(info.size);
    const DecodeEstimate decoded =
        estimate_decode(info, {.limits = {}, .resize = own.stored_plan()}, threads);
    return decoded.working_bytes + 2 * decoded.pixel_bytes() +
           jpeg::encode_memory(own.plan.size, info.channels, kGainMapSettings, threads);
  } catch (const Error&) {
    return 0;  // it will be left out
  }
}

Bytes carry_thumbnail(ByteSpan thumbnail, const Changes& changes, const Executor& executor,
                      Warnings& warnings) {
  const Geometry& geometry = changes.geometry;
  const auto drop = [&](const char* reason) {
    warnings.push_back(thumbnail_dropped(reason));
    return Bytes();
  };
  if (changes.turn != geometry.applied) return drop("it may not be the same way up as the result");
  const auto as_it_is = [&] {
    return changes.remove_location ? bare_image(thumbnail)
                                   : Bytes(thumbnail.begin(), thumbnail.end());
  };
  if (!geometry.turned() && !geometry.resized()) return as_it_is();
  try {
    const PhotoInfo info = upload_decoder().probe(thumbnail, kThumbnailLimits);
    if (geometry.resized() && info.size.pixels() >= geometry.plan.size.pixels()) {
      return drop("it is no smaller than the result");
    }
    if (!geometry.turned() && !geometry.cropped()) return as_it_is();
    if (geometry.cropped() && !same_shape(info.size, geometry.stored)) {
      return drop("it can't be cropped to match the result");
    }
    // Cropped like the photo, but not scaled.
    Geometry unscaled = geometry;
    const Size full = oriented_size(geometry.stored, geometry.applied);
    unscaled.plan.size = {static_cast<int>(full.width * geometry.plan.source.width),
                          static_cast<int>(full.height * geometry.plan.source.height)};
    return reshaped_jpeg(thumbnail, info, unscaled, kThumbnailSettings, true, executor);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    return drop("it is damaged or too large");
  }
}

}  // namespace tessera::formats::metadata
