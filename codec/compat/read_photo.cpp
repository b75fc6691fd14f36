#include "codec/compat/released_wording.h"
#include "codec/formats/canvas.h"
#include "codec/formats/colour/profile.h"
#include "codec/formats/colour/reconcile.h"
#include "codec/formats/decoder.h"
#include "codec/formats/parsing/unreadable.h"
#include "codec/formats/raw/contents.h"
#include "codec/formats/readers.h"

namespace tessera::formats {
namespace {

DecodeSettings settings_for(const ReadOptions& options) {
  return {options.limits,
          Conversion::to_plain(options.background),
          options.salvage,
          std::nullopt,
          options.reconcile_profile,
          true};
}

DecodeSettings reduced_settings(const PhotoInfo& info, const ReadOptions& options) {
  DecodeSettings settings = settings_for(options);
  const Size size = decoded_size(info, options.wanted_scale);
  if (size != info.size) settings.resize = ResizePlan{size, {}};
  return settings;
}

Photo as_photo(const std::function<Picture()>& decode) try {
  Picture picture = decode();
  return {picture.info,
          picture.pixels.take(),
          1,
          1,
          std::move(picture.metadata),
          std::move(picture.warnings),
          picture.salvaged};
} catch (const Error& error) {
  throw compat::released_wording(error);
}

}  // namespace

PhotoInfo probe_photo(ByteSpan file, const ImageLimits& limits) {
  return upload_decoder().probe(file, limits);
}

Size decoded_size(const PhotoInfo& info, double wanted_scale) {
  const int divisor = info.format == Format::kJpeg ? jpeg_reduction(wanted_scale) : 1;
  return {(info.size.width + divisor - 1) / divisor, (info.size.height + divisor - 1) / divisor};
}

int jpeg_reduction(double wanted_scale) {
  constexpr double kLeftToTheCaller = 1.5;
  int divisor = 8;
  while (divisor > 1 && wanted_scale * divisor * kLeftToTheCaller > 1) divisor /= 2;
  return divisor;
}

Photo read_photo(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  return as_photo([&] {
    const PhotoInfo info =
        options.wanted_scale < 1 ? probe_photo(file, options.limits) : PhotoInfo();
    return upload_decoder().decode(file, reduced_settings(info, options), executor);
  });
}

Photo read_jpeg(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  return as_photo([&] {
    return decode_jpeg(file, reduced_settings(probe_jpeg(file, options.limits), options), executor);
  });
}

Photo read_png(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  return as_photo([&] { return decode_png(file, settings_for(options), executor); });
}

Photo read_pnm(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  return as_photo([&] { return decode_pnm(file, settings_for(options), executor); });
}

Photo read_bmp(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  return as_photo([&] { return decode_bmp(file, settings_for(options), executor); });
}

Photo read_gif(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  return as_photo([&] { return decode_gif(file, settings_for(options), executor); });
}

Photo read_webp(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  return as_photo([&] { return decode_webp(file, settings_for(options), executor); });
}

Photo read_tiff(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  if (const auto kind = raw::kind_of(file); !kind.empty()) throw not_readable(kind);
  return as_photo([&] { return decode_tiff(file, settings_for(options), executor); });
}

Photo read_heif(ByteSpan file, const ReadOptions& options, const Executor& executor) {
  return as_photo([&] { return decode_heif(file, settings_for(options), executor); });
}

void accept_damage(std::string_view format, const Damage& damage, const ReadOptions& options,
                   Photo& photo) {
  if (!options.salvage) throw compat::released_wording(damage_error(format, damage));
  if (!photo.salvaged) photo.warnings.push_back(salvage_warning(format, damage));
  photo.salvaged = true;
}

void reconcile_profile(Bytes& icc, Image& pixels, Warnings& warnings) {
  Pixels plain(std::move(pixels));
  reconcile_profile(icc, plain, warnings);
  pixels = plain.take();
}

Canvas::Canvas(Size size, PixelLayout layout, const ReadOptions& options)
    : canvas_(size, layout, settings_for(options)) {}

void Canvas::finish(Photo& photo) {
  Picture picture;
  canvas_.finish(picture);
  photo.pixels = picture.pixels.take();
  photo.warnings.insert(photo.warnings.end(), picture.warnings.begin(), picture.warnings.end());
}

}  // namespace tessera::formats
