#pragma once

#include "codec/formats/reading/photo.h"
#include "codec/image/damage.h"

// One pair of functions for each format, and what they share. read_photo sets PhotoInfo::format
// and checks the colour profile afterwards.
namespace tessera::formats {

PhotoInfo probe_jpeg(ByteSpan file, const ImageLimits& limits);
Photo read_jpeg(ByteSpan file, const ReadOptions& options, const Executor& executor);

// 1, 2, 4 or 8: by how much read_jpeg divides each side.
int jpeg_reduction(double wanted_scale);

PhotoInfo probe_png(ByteSpan file, const ImageLimits& limits);
Photo read_png(ByteSpan file, const ReadOptions& options, const Executor& executor);

PhotoInfo probe_pnm(ByteSpan file, const ImageLimits& limits);
Photo read_pnm(ByteSpan file, const ReadOptions& options, const Executor& executor);

PhotoInfo probe_bmp(ByteSpan file, const ImageLimits& limits);
Photo read_bmp(ByteSpan file, const ReadOptions& options, const Executor& executor);

PhotoInfo probe_gif(ByteSpan file, const ImageLimits& limits);
Photo read_gif(ByteSpan file, const ReadOptions& options, const Executor& executor);

PhotoInfo probe_webp(ByteSpan file, const ImageLimits& limits);
Photo read_webp(ByteSpan file, const ReadOptions& options, const Executor& executor);

PhotoInfo probe_tiff(ByteSpan file, const ImageLimits& limits);
Photo read_tiff(ByteSpan file, const ReadOptions& options, const Executor& executor);

PhotoInfo probe_heif(ByteSpan file, const ImageLimits& limits);
Photo read_heif(ByteSpan file, const ReadOptions& options, const Executor& executor);

// Throws unless the caller asked to salvage, and then warns once.
void accept_damage(std::string_view format, const Damage& damage, const ReadOptions& options,
                   Photo& photo);

// Checks the limits, after which the sides fit an int.
Size checked_size(uint64_t width, uint64_t height, const ImageLimits& limits);

Warning frames_dropped();
Warning images_dropped();
Warning end_cut_off();  // after the picture, where metadata can be
Warning depth_reduced(int bits);

// Rows between two looks at whether the work is still wanted.
inline constexpr int kRowsPerPoll = 32;

}  // namespace tessera::formats
