#include "codec/lineage/lineage.h"

#include <cmath>

#include "codec/formats/convert.h"
#include "codec/formats/decoder.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/reshape.h"
#include "codec/study/container.h"

namespace tessera::lineage {
namespace {

constexpr Size kBounds = {256, 256};

enum class Writer { kOther, kTessera, kTesseraOrACamera };

// Tessera puts all of a kind of table in one segment, where libjpeg gives each its own. Cameras
// do as Tessera does, but only with the standard Huffman tables, which effort=fast uses too.
Writer writer_of(ByteSpan file) {
  constexpr uint8_t kQuantization = 0xDB;
  constexpr uint8_t kHuffman = 0xC4;
  constexpr size_t kStandardTablesBytes = 420;
  if (!formats::metadata::starts_as_jpeg(file)) return Writer::kOther;
  int segments = 0;
  bool standard = false;
  formats::metadata::SegmentReader reader(file);
  while (const auto segment = reader.next_header()) {
    if (segment->marker == kQuantization || segment->marker == kHuffman) ++segments;
    if (segment->marker == kHuffman) standard = segment->whole.size() == kStandardTablesBytes;
  }
  if (segments != 2) return Writer::kOther;
  return standard ? Writer::kTesseraOrACamera : Writer::kTessera;
}

// An original looks as much like its result as the result does like it. So does the JPEG that a
// camera saves beside a HEIC or a raw file.
bool may_descend(ByteSpan file, ByteSpan photo) {
  const bool smaller = file.size() < photo.size();
  const Writer writer = writer_of(file);
  if (writer == Writer::kTessera) return smaller || writer_of(photo) == Writer::kOther;
  const formats::Format format = formats::upload_decoder().probe(photo, {}).format;
  return writer == Writer::kTesseraOrACamera && smaller &&
         (format == formats::Format::kJpeg || format == formats::Format::kPng);
}

Image small_picture(ByteSpan file, Size bounds, Fit fit, const Executor& executor) {
  if (study::is_container(file)) {
    const Image image = study::decode(study::open_container(file, {}), executor).image;
    return resize(image, plan_resize(image.size(), bounds, fit), executor);
  }
  const formats::Decoder& decoder = formats::upload_decoder();
  const auto geometry = formats::Geometry::upright(decoder.probe(file, {}), bounds, fit);
  formats::DecodeSettings settings;
  settings.conversion = formats::Conversion::to_plain();
  settings.resize = geometry.stored_plan();
  formats::Picture picture = decoder.decode(file, settings, executor);
  picture.pixels = formats::take_reshaped(picture, geometry, executor);
  formats::convert(picture, settings.conversion, executor);
  return std::move(picture.pixels).take();
}

double brightness(ImageView image, int x, int y) {
  const uint8_t* pixel = image.row(y) + x * image.channels;
  return image.channels == 1 ? pixel[0] : 0.299 * pixel[0] + 0.587 * pixel[1] + 0.114 * pixel[2];
}

// Their colours must agree, and so must their fine detail, which two shots of a scene don't share.
bool look_alike(ImageView a, ImageView b) {
  constexpr double kMostMeanDifference = 16;
  constexpr double kMostUnsharedDetail = 0.35;  // it is 1 for unrelated pictures
  constexpr double kRoundingNoise = 2;
  if (a.size() != b.size()) return false;
  double difference = 0;
  double detail = 0;
  double unshared = 0;
  for (int y = 0; y < a.height; ++y) {
    for (int x = 0; x < a.width; ++x) {
      for (int c = 0; c < 3; ++c) {
        difference += std::abs(a.row(y)[x * a.channels + c % a.channels] -
                               b.row(y)[x * b.channels + c % b.channels]);
      }
      if (x == 0 || y == 0) continue;
      const double in_a = brightness(a, x, y) - brightness(a, x - 1, y - 1);
      const double in_b = brightness(b, x, y) - brightness(b, x - 1, y - 1);
      detail += in_a * in_a + in_b * in_b;
      unshared += (in_a - in_b) * (in_a - in_b);
    }
  }
  const auto pixels = static_cast<double>(a.size().pixels());
  return difference <= kMostMeanDifference * 3 * pixels &&
         unshared <= kMostUnsharedDetail * detail + kRoundingNoise * pixels;
}

}  // namespace

bool is_result_of(ByteSpan file, ByteSpan photo, const Executor& executor) {
  try {
    if (!study::is_container(file) && !may_descend(file, photo)) return false;
    const Image result = small_picture(file, kBounds, Fit::kInside, executor);
    return look_alike(result, small_picture(photo, result.size(), Fit::kCover, executor));
  } catch (const Error&) {
    return false;
  }
}

}  // namespace tessera::lineage
