#pragma once

#include "codec/formats/damage.h"
#include "codec/formats/read_photo.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {

Photo read_jpeg(ByteSpan file, const ReadOptions& options, const Executor& executor);

// 1, 2, 4 or 8: by how much read_jpeg divides each side.
int jpeg_reduction(double wanted_scale);

Photo read_png(ByteSpan file, const ReadOptions& options, const Executor& executor);
Photo read_pnm(ByteSpan file, const ReadOptions& options, const Executor& executor);
Photo read_bmp(ByteSpan file, const ReadOptions& options, const Executor& executor);
Photo read_gif(ByteSpan file, const ReadOptions& options, const Executor& executor);
Photo read_webp(ByteSpan file, const ReadOptions& options, const Executor& executor);
Photo read_tiff(ByteSpan file, const ReadOptions& options, const Executor& executor);
Photo read_heif(ByteSpan file, const ReadOptions& options, const Executor& executor);

// Throws unless the caller asked to salvage, and then warns once.
void accept_damage(std::string_view format, const Damage& damage, const ReadOptions& options,
                   Photo& photo);

}  // namespace tessera::formats
