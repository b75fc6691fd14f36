// What a confined decoder says, as one that has been taken over might say it. An input is a byte
// that picks an upload and settings, and then the answers to a probe and to a decode. Whatever
// passes the checks goes through the rest of the pipeline, which must be safe with it.

#include <algorithm>

#include "codec/formats/metadata/exif.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/write_image.h"
#include "codec/isolation/messages.h"
#include "codec/pipeline/pipeline.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/support/test_images.h"

namespace tessera::fuzz::decoder_reply {

using isolation::Signal;

class Tape : public isolation::Sink, public isolation::Source {
 public:
  void put(ByteSpan more) override { append(bytes, more); }

  void take(std::span<uint8_t> out) override {
    isolation::require(out.size() <= bytes.size() - taken_, "too little");
    std::ranges::copy(std::span(bytes).subspan(taken_, out.size()), out.begin());
    taken_ += out.size();
  }

  uint8_t take_byte() {
    uint8_t byte = 0;
    take({&byte, 1});
    return byte;
  }

  bool skip(Signal signal) {
    const bool is_next = taken_ < bytes.size() && bytes[taken_] == static_cast<uint8_t>(signal);
    taken_ += is_next ? 1 : 0;
    return is_next;
  }

  Bytes bytes;

 private:
  size_t taken_ = 0;
};

// Records the real readers' answers, or plays answers back.
class TapedDecoder : public formats::Decoder {
 public:
  TapedDecoder(Tape& tape, bool records) : tape_(tape), records_(records) {}

  formats::PhotoInfo probe(ByteSpan file, const ImageLimits& limits) const override {
    if (records_) isolation::write_answer(tape_, file, real_.probe(file, limits));
    return isolation::read_info(answer(), file, call({.limits = limits}));
  }

  formats::Metadata read_metadata(ByteSpan file, const ImageLimits& limits) const override {
    if (records_) isolation::write_answer(tape_, file, real_.read_metadata(file, limits));
    return isolation::read_metadata(answer(), file, call({.limits = limits}));
  }

  formats::Picture decode(ByteSpan file, const formats::DecodeSettings& settings,
                          const Executor& executor) const override {
    if (records_) isolation::write_answer(tape_, file, real_.decode(file, settings, executor));
    isolation::EarlyRows rows(formats::estimate_decode(settings.probed.value(), settings));
    while (tape_.skip(Signal::kHasRows)) {
      const uint8_t pixel_bytes = tape_.take_byte();
      Bytes samples(tape_.take_byte());
      tape_.take(samples);
      rows.add(samples, pixel_bytes);
    }
    return isolation::read_picture(answer(), file, call(settings), rows);
  }

 private:
  static isolation::Call call(const formats::DecodeSettings& settings) {
    return {.memory_bytes = 1 << 16, .settings = settings};
  }

  Tape& answer() const {
    if (tape_.take_byte() == static_cast<uint8_t>(Signal::kValue)) return tape_;
    // A child may claim an internal error, which isn't then a finding.
    throw damaged_image(isolation::read_error(tape_).what());
  }

  const formats::Decoder& real_ = formats::local_decoder();
  Tape& tape_;
  bool records_;
};

constexpr uint8_t kCases = 4;

ByteSpan upload() {
  static const Bytes png = formats::write_png(testing::synthetic_photo({6, 4}, 3), {}, Executor());
  return png;
}

void compress_from(Tape& tape, bool records) {
  const int which = tape.take_byte() % kCases;
  std::vector<Settings> settings(which == 3 ? 2 : 1, {.effort = Effort::kFast});
  for (Settings& own : settings) own.limits.max_pixels = 1 << 10;
  if (which % 2 == 1) settings.back().width = 3;
  if (which >= 2) settings.front().codec = "png";
  const TapedDecoder decoder(tape, records);
  plan_pipeline(upload(), settings, 1, decoder).run(Executor());
}

void fill_in(formats::Metadata& metadata) {
  using namespace formats::metadata;
  metadata.exif = exif_stating(Orientation::kRotate90);
  metadata.xmp = metadata.extended_xmp = "<x:xmpmeta xmlns:x='adobe:ns:meta/'/>";
  metadata.iptc = {0x1C, 2, 5, 0, 1, 'a'};
  metadata.jfif = {'J', 'F', 'I', 'F', 0, 1, 1, 1, 0, 72, 0, 72, 0, 0};
  metadata.comments = {0xFF, kComment, 0, 3, 'a'};
  append_segment(metadata.gain_map_segments, kAppleGainCurve, {});
  metadata.gain_map = metadata.video_preamble = upload().first(8);
  metadata.video = upload().last(12);
  metadata.uncarried = {"a depth map"};
}

// With every part that an answer can have.
Bytes full_answers() {
  formats::Picture picture;
  picture.info = {.format = formats::Format::kPng, .size = {4, 2}, .bits = 10, .alpha = true};
  picture.info.hdr_samples = true;
  picture.info.gain_map = {.size = {2, 1}, .makes_sdr = true};
  picture.pixels = Pixels(testing::flat_image({4, 2}, 8, 90), {3, true, 10});
  picture.hdr = {.primaries = 9, .transfer = formats::Cicp::kPq};
  picture.warnings = {{"metadata_damaged", "words"}};
  fill_in(picture.metadata);
  picture.metadata.decoded_gain_map = std::make_shared<formats::GainMap>(
      formats::GainMap{testing::flat_image({2, 1}, 1, 200),
                       {.channels = {{{0, 1}, {0, 2}, {0, 2}}},
                        .hdr_headroom = 2,
                        .primaries = formats::colorants_of(formats::kSrgbChromaticities)}});
  Tape tape;
  tape.bytes = {2};
  isolation::write_answer(tape, upload(), picture.info);
  isolation::write_answer(tape, upload(), picture);
  return tape.bytes;
}

Bytes answers_with_early_rows() {
  formats::Picture picture = formats::local_decoder().decode(upload(), {}, Executor());
  Tape tape;
  tape.bytes = {0};
  isolation::write_answer(tape, upload(), picture.info);
  fill_in(picture.metadata);
  const Image image = picture.pixels.take();
  for (int y = 0; y < image.height(); ++y) {
    tape.put(
        Bytes{static_cast<uint8_t>(Signal::kHasRows), 3, static_cast<uint8_t>(image.row_bytes())});
    tape.put(image.view().rows(y, 1).samples());
  }
  isolation::write_answer(tape, upload(), picture);
  return tape.bytes;
}

std::vector<Bytes> seeds() {
  std::vector<Bytes> all = {full_answers(), answers_with_early_rows()};
  for (uint8_t which = 0; which < kCases; ++which) {
    Tape tape;
    tape.bytes = {which};
    compress_from(tape, true);
    all.push_back(tape.bytes);
  }
  Tape refusal;
  refusal.bytes = {0};
  isolation::write_error(refusal, damaged_image("words"));
  all.push_back(refusal.bytes);
  return all;
}

void parse(ByteSpan input) {
  Tape tape;
  tape.put(input);
  try {
    compress_from(tape, false);
  } catch (const isolation::FalseReply& reply) {
    throw damaged_image(reply.what());
  }
}

const FuzzTarget kTarget("decoder_reply", seeds, parse);

}  // namespace tessera::fuzz::decoder_reply
