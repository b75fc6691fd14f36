#include "codec/jpeg/review.h"

#include <cstring>

#include "codec/base/error.h"
#include "codec/jpeg/decoder/row_decoder.h"
#include "codec/jpeg/libjpeg/session.h"

#define TESSERA_QUOTE(text) #text
#define TESSERA_EXPAND_AND_QUOTE(text) TESSERA_QUOTE(text)

namespace tessera::jpeg {
namespace {

constexpr const char* kReference = "libjpeg-turbo " TESSERA_EXPAND_AND_QUOTE(LIBJPEG_TURBO_VERSION);

// libjpeg-turbo's side of the cross-check.
class ReferenceDecoder {
 public:
  ReferenceDecoder(ByteSpan stream, const Frame& frame, const Executor& executor)
      : session_(stream, LibjpegSession::Tolerance::kNone, kOwnStreamLimits, executor),
        band_({frame.size.width, band_rows(frame.size)}, frame.channels()) {
    const jpeg_decompress_struct& info = session_.info();
    const Size size = {static_cast<int>(info.image_width), static_cast<int>(info.image_height)};
    if (size != frame.size || info.num_components != frame.channels()) {
      throw damaged_image("The decoders disagree on the image's dimensions.");
    }
    session_.start_pixels();
  }

  void read_band(int rows) { session_.read_rows(band_.row(0), band_.row_bytes(), rows); }
  void finish() { session_.finish_pixels(); }

  int largest_difference_from(ImageView ours) const {
    const ByteSpan samples = ours.samples();
    const uint8_t* theirs = band_.row(0);
    if (std::memcmp(samples.data(), theirs, samples.size()) == 0) return 0;
    int largest = 0;
    for (const int sample : samples) largest = std::max(largest, std::abs(sample - *theirs++));
    return largest;
  }

 private:
  LibjpegSession session_;
  Image band_;
};

Review decode_and_compare(ByteSpan stream, ImageView original, const ReviewSettings& settings,
                          const Executor& executor) {
  const ParsedStream parsed = parse_stream(stream, kOwnStreamLimits);
  const Frame& frame = parsed.frame;
  std::optional<metrics::FidelityMeter> meter;
  if (settings.metrics != metrics::Level::kNone) {
    if (original.size() != frame.size || original.channels != frame.channels()) {
      throw damaged_image("The stream's dimensions aren't the image's.");
    }
    meter.emplace(original, settings.metrics);
  }
  std::optional<ReferenceDecoder> reference;
  if (settings.cross_check) reference.emplace(stream, frame, executor);

  RowDecoder decoder(parsed);
  Image band({frame.size.width, band_rows(frame.size)}, frame.channels());
  int max_difference = 0;
  for (int top = 0; top < frame.size.height; top += band.height()) {
    const ImageView rows = band.view().rows(0, std::min(band.height(), frame.size.height - top));
    executor.parallel_for(reference ? 2 : 1, [&](size_t task) {
      if (task == 1) return reference->read_band(rows.height);
      decoder.read_rows(band.row(0), rows.height, executor);
      if (meter) meter->add_rows(rows, executor);
    });
    if (reference) {
      max_difference = std::max(max_difference, reference->largest_difference_from(rows));
    }
  }

  Review result;
  if (reference) {
    reference->finish();
    result.cross_check = {kReference, max_difference == 0, max_difference, {}};
    if (max_difference > 0) {
      result.cross_check->problem =
          "Its samples differ from ours by up to " + std::to_string(max_difference) + ".";
      return result;
    }
  }
  if (meter) result.fidelity = meter->result();
  return result;
}

}  // namespace

int band_rows(Size size) {
  constexpr int kBandPixels = 1 << 19;
  return std::min(size.height, std::max(32, kBandPixels / size.width / 16 * 16));
}

Review review(ByteSpan stream, ImageView original, const ReviewSettings& settings,
              const Executor& executor) {
  if (!settings.cross_check && settings.metrics == metrics::Level::kNone) return {};
  try {
    return decode_and_compare(stream, original, settings, executor);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    if (!settings.cross_check) throw Error(ErrorKind::kInternal, "internal_error", error.what());
    return {.cross_check = CrossCheck{kReference, false, 0, error.what()}, .fidelity = {}};
  }
}

size_t review_memory(Size size, int channels, bool progressive, Subsampling subsampling) {
  const size_t band_samples = Size{size.width, band_rows(size)}.pixels() * channels;
  const Frame frame(size, channels, subsampling);
  const size_t padded_samples = frame.mcus.pixels() * frame.blocks_per_mcu() * 64;
  const size_t stream_copy = padded_samples / 4;
  const size_t windows =
      size_t{220} * size.width + metrics::fidelity_memory(size.width) + (size_t{1} << 20);
  return 2 * band_samples + stream_copy + windows + (progressive ? 2 * padded_samples : 0);
}

}  // namespace tessera::jpeg
