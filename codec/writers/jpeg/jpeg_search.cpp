#include "codec/writers/jpeg/jpeg_search.h"

#include "codec/jpeg/decoder/row_decoder.h"
#include "codec/jpeg/encode.h"
#include "codec/jpeg/encoder/encoder_memory.h"
#include "codec/jpeg/perceptual/recipe.h"
#include "codec/jpeg/review.h"
#include "codec/jpeg/source.h"

namespace tessera::writers {
namespace {

constexpr double kNarrowestWithTrellis = 0.02;

struct Choices {
  jpeg::Encoded encoded;  // without its stream
  std::array<jpeg::QuantTable, 3> steps;
};

// The top of the frame, whose spectra are stored.
jpeg::Frame stored_part(const jpeg::Frame& frame, Spectra spectra) {
  const size_t all = jpeg::stored_spectra_bytes(frame);
  const size_t room = jpeg::stored_spectra_bytes({frame.size, frame.channels(), Subsampling::k420});
  if (spectra == Spectra::kStored || all <= room) return frame;
  const int rows = static_cast<int>(frame.size.height * room / all);
  return {{frame.size.width, std::max(1, rows)}, frame.components};
}

jpeg::SpectrumSource spectrum_source(ImageView image, const jpeg::Frame& frame,
                                     const jpeg::Lightness* lightness, Spectra spectra,
                                     const Executor& executor) {
  jpeg::SpectrumSource afresh = jpeg::transform_as_if_once(image, frame, lightness);
  if (spectra == Spectra::kOnDemand) return afresh;
  const jpeg::Frame top = stored_part(frame, spectra);
  jpeg::SpectrumSource stored =
      jpeg::transform_once(image.rows(0, top.size.height), top, lightness, executor);
  if (top.size == frame.size) return stored;
  // The last row may be cut short, and the one above it looks into it.
  const int sound_rows = top.mcus.height - 2;
  return [=](jpeg::ChunkPosition chunk, jpeg::ChunkSpectra& out) {
    (chunk.row < sound_rows ? stored : afresh)(chunk, out);
  };
}

// One recipe at any quality.
class Trials {
 public:
  Trials(ImageView image, const jpeg::Recipe& recipe, Spectra spectra, const Executor& executor)
      : image_(image),
        recipe_(recipe),
        frame_(image.size(), image.channels, recipe.subsampling),
        spectra_(spectra),
        executor_(executor) {}

  search::Encoding encode(double position) {
    if (!source_)
      source_ = spectrum_source(image_, frame_, recipe_.lightness(), spectra_, executor_);
    recipe_.quality = search::quality_at(position);
    jpeg::Encoded encoded = jpeg::follow_recipe(recipe_, frame_, source_, executor_);
    Bytes stream = std::exchange(encoded.stream, {});
    const jpeg::SourceInfo coded = jpeg::describe_source(stream, Orientation::kUpright).value();
    return {std::move(stream), Choices{std::move(encoded), coded.quantization.value().tables}};
  }

  // Steps are whole numbers, so the result can jump over the goal. The trellis bridges the gap.
  void hold_steps(const Choices& choices) { recipe_.held_steps = choices.steps; }

 private:
  ImageView image_;
  jpeg::Recipe recipe_;
  jpeg::Frame frame_;
  Spectra spectra_;
  const Executor& executor_;
  jpeg::SpectrumSource source_;
};

search::Ladder ladder_of(ImageView image, const jpeg::Recipe& recipe, Spectra spectra,
                         const Executor& executor) {
  const auto trials = std::make_shared<Trials>(image, recipe, spectra, executor);
  search::Ladder ladder = {.encode = [trials](double position) { return trials->encode(position); },
                           .form = static_cast<int>(recipe.subsampling)};
  if (recipe.effort == Effort::kFast) return ladder;  // which has no trellis
  ladder.narrowest = kNarrowestWithTrellis;
  ladder.refine_from = [trials](const std::any& choices) {
    trials->hold_steps(std::any_cast<const Choices&>(choices));
  };
  return ladder;
}

void decode_in_bands(ByteSpan stream, const search::RowSink& sink, const Executor& executor) {
  const jpeg::ParsedStream parsed = jpeg::parse_stream(stream, jpeg::kOwnStreamLimits);
  const Size size = parsed.frame.size;
  jpeg::RowDecoder decoder(parsed);
  Image band({size.width, jpeg::band_rows(size)}, parsed.frame.channels());
  for (int top = 0; top < size.height; top += band.height()) {
    const int rows = std::min(band.height(), size.height - top);
    decoder.read_rows(band.row(0), rows, executor);
    sink(band.view().rows(0, rows));
  }
}

}  // namespace

FoundJpeg search_jpeg(ImageView image, const jpeg::EncodeSettings& settings,
                      const search::Target& target, Spectra spectra, const Executor& executor) {
  const search::Encoder encoder = {
      .ladder_near =
          [&](double position) {
            return ladder_of(image,
                             jpeg::choose_recipe(image, settings, search::quality_at(position)),
                             spectra, executor);
          },
      .decode = [&](ByteSpan stream,
                    const search::RowSink& sink) { decode_in_bands(stream, sink, executor); },
      .encode_sample =
          [&](ImageView sample, double position) {
            const jpeg::Recipe recipe =
                jpeg::choose_recipe(sample, settings, search::quality_at(position));
            const jpeg::Frame frame(sample.size(), sample.channels, recipe.subsampling);
            return jpeg::follow_recipe(recipe, frame,
                                       jpeg::transform_on_demand(sample, frame, recipe.lightness()),
                                       executor)
                .stream;
          }};
  search::Found found = search::find_encoding(image, encoder, target, executor);
  jpeg::Encoded encoded = std::any_cast<const Choices&>(found.encoding.choices).encoded;
  encoded.stream = std::move(found.encoding.stream);
  return {std::move(encoded), std::move(found.shortfall)};
}

Spectra spectra_for(Size size, const jpeg::EncodeSettings& settings) {
  constexpr size_t kFewPixels = 4'000'000;
  return settings.subsampling || size.pixels() <= kFewPixels ? Spectra::kStored
                                                             : Spectra::kStoredUpTo420;
}

// The best trial so far is held while the next is made and then measured.
size_t jpeg_search_memory(Size size, int channels, const jpeg::EncodeSettings& settings,
                          Spectra spectra, size_t stream_bytes, size_t threads) {
  const jpeg::Frame frame(size, channels, jpeg::finest_subsampling(settings));
  const size_t stored =
      spectra == Spectra::kOnDemand ? 0 : jpeg::stored_spectra_bytes(stored_part(frame, spectra));
  const size_t measuring =
      stream_bytes + jpeg::review_memory(size, channels, /*progressive=*/false);
  return stored + stream_bytes +
         std::max(jpeg::encoder_memory(frame, settings, stream_bytes, threads), measuring);
}

}  // namespace tessera::writers
