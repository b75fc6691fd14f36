#pragma once

#include "codec/base/executor.h"
#include "codec/formats/reading/decode_settings.h"
#include "codec/image/damage.h"

// One pair of functions for each format, and what they share. The decoder sets PhotoInfo::format
// and checks the colour profile afterwards.
namespace tessera::formats {

PhotoInfo probe_jpeg(ByteSpan file, const ImageLimits& limits);
Picture decode_jpeg(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

PhotoInfo probe_png(ByteSpan file, const ImageLimits& limits);
Picture decode_png(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

PhotoInfo probe_pnm(ByteSpan file, const ImageLimits& limits);
Picture decode_pnm(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

PhotoInfo probe_bmp(ByteSpan file, const ImageLimits& limits);
Picture decode_bmp(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

PhotoInfo probe_gif(ByteSpan file, const ImageLimits& limits);
Picture decode_gif(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

PhotoInfo probe_webp(ByteSpan file, const ImageLimits& limits);
Picture decode_webp(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

PhotoInfo probe_tiff(ByteSpan file, const ImageLimits& limits);
Picture decode_tiff(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

PhotoInfo probe_heif(ByteSpan file, const ImageLimits& limits);
Picture decode_heif(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

// A camera raw file's picture is its largest preview.
PhotoInfo probe_raw(ByteSpan file, const ImageLimits& limits);
Picture decode_raw(ByteSpan file, const DecodeSettings& settings, const Executor& executor);

// A file's metadata with the profile that it states, without decoding any pixels.
Metadata metadata_of_jpeg(ByteSpan file, const ImageLimits& limits);
Metadata metadata_of_png(ByteSpan file, const ImageLimits& limits);
Metadata metadata_of_bmp(ByteSpan file, const ImageLimits& limits);
Metadata metadata_of_gif(ByteSpan file, const ImageLimits& limits);
Metadata metadata_of_webp(ByteSpan file, const ImageLimits& limits);
Metadata metadata_of_tiff(ByteSpan file, const ImageLimits& limits);
Metadata metadata_of_heif(ByteSpan file, const ImageLimits& limits);
Metadata metadata_of_raw(ByteSpan file, const ImageLimits& limits);

// Throws unless the caller asked to salvage, and then warns once.
void accept_damage(std::string_view format, const Damage& damage, const DecodeSettings& settings,
                   Picture& picture);

// Checks the limits, after which the sides fit an int.
Size checked_size(uint64_t width, uint64_t height, const ImageLimits& limits);

Warning frames_dropped();
Warning images_dropped();
Warning end_cut_off();  // after the picture, where metadata can be
Warning depth_reduced(int bits, int kept_bits = 8);

// Rows between two looks at whether the work is still wanted.
inline constexpr int kRowsPerPoll = 32;

}  // namespace tessera::formats
