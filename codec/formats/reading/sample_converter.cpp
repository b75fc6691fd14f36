#include "codec/formats/reading/sample_converter.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>

#include "codec/formats/colour/make_profile.h"
#include "codec/formats/reading/readers.h"

namespace tessera::formats {
namespace {

using Colour = std::array<uint8_t, 3>;

// Pixels between two steps wait on the stack, this many at a time.
constexpr int kBatch = 256;
constexpr int kMostSamples = 4;

template <typename Sample>
constexpr uint32_t kMost = std::numeric_limits<Sample>::max();

template <typename Out, typename In>
Out rescale(In sample) {
  if constexpr (sizeof(In) > sizeof(Out)) return narrow_sample(sample);
  return sample * (kMost<Out> / kMost<In>);
}

template <typename Sample>
void unpremultiply(Sample* colours, int count, uint32_t alpha) {
  for (int c = 0; c < count && alpha > 0; ++c) {
    colours[c] = std::min((colours[c] * kMost<Sample> + alpha / 2) / alpha, kMost<Sample>);
  }
}

// This and the next return whether every pixel was opaque.
template <int kColours, typename Sample>
bool flatten(const Sample* in, int count, PixelLayout layout, Colour background, Sample* out,
             int step) {
  constexpr uint64_t kFull = kMost<Sample>;
  const int next = layout.grey ? 0 : 1;
  bool opaque = true;
  for (int x = 0; x < count; ++x, in += layout.samples, out += step * kColours) {
    const uint64_t alpha = layout.alpha == Alpha::kNone ? kFull : in[layout.samples - 1];
    if (alpha == kFull) {
      for (int c = 0; c < kColours; ++c) out[c] = in[c * next];
      continue;
    }
    opaque = false;
    const uint64_t weight = layout.alpha == Alpha::kPremultiplied ? kFull : alpha;
    for (int c = 0; c < kColours; ++c) {
      const uint64_t behind = rescale<Sample>(background[c]) * (kFull - alpha);
      out[c] = std::min((in[c * next] * weight + behind + kFull / 2) / kFull, kFull);
    }
  }
  return opaque;
}

template <int kColours, typename Sample>
bool keep_alpha(const Sample* in, int count, PixelLayout layout, Sample* out, int step) {
  constexpr uint32_t kFull = kMost<Sample>;
  uint32_t common = kFull;
  for (int x = 0; x < count; ++x, in += layout.samples, out += step * (kColours + 1)) {
    const uint32_t alpha = in[layout.samples - 1];
    common &= alpha;
    std::memcpy(out, in, kColours * sizeof(Sample));
    out[kColours] = alpha;
    if (layout.alpha == Alpha::kPremultiplied) unpremultiply(out, kColours, alpha);
  }
  return common == kFull;
}

template <typename Sample>
bool compose(const Sample* in, int count, PixelLayout layout, SampleFormat format,
             Colour background, Sample* out, int step) {
  const bool grey = format.colours == 1;
  if (format.alpha) {
    return (grey ? keep_alpha<1, Sample> : keep_alpha<3, Sample>)(in, count, layout, out, step);
  }
  if (layout.samples == format.colours && layout.alpha == Alpha::kNone && step == 1) {
    std::memcpy(out, in, count * format.pixel_bytes());
    return true;
  }
  return (grey ? flatten<1, Sample> : flatten<3, Sample>)(in, count, layout, background, out, step);
}

// With straight alpha.
template <typename In>
void expand_to_rgba(const In* in, int count, PixelLayout layout, uint16_t* out) {
  const int next = layout.grey ? 0 : 1;
  for (int x = 0; x < count; ++x, in += layout.samples, out += kMostSamples) {
    for (int c = 0; c < 3; ++c) out[c] = rescale<uint16_t>(in[c * next]);
    out[3] = rescale<uint16_t>(in[layout.samples - 1]);
    if (layout.alpha == Alpha::kPremultiplied) unpremultiply(out, 3, out[3]);
  }
}

template <typename Sample>
void fill_pixels(Colour colour, bool transparent, SampleFormat format, int count, Sample* out) {
  for (int x = 0; x < count; ++x) {
    for (int c = 0; c < format.colours; ++c) *out++ = rescale<Sample>(colour[c]);
    if (format.alpha) *out++ = transparent ? 0 : kMost<Sample>;
  }
}

// Whether neighbouring greys of so many bits can show more than two 8-bit levels of sRGB apart.
bool would_band(const ColourTransform& transform, int bits) {
  const int top = (1 << bits) - 1;
  std::vector<uint16_t> greys(top + 1);
  for (int level = 0; level <= top; ++level) greys[level] = uint32_t{65535} * level / top;
  transform.apply(greys.data(), top + 1, 1);
  return std::ranges::adjacent_find(greys, [](int a, int b) { return b - a > 2 * 257; }) !=
         greys.end();
}

Warning alpha_flattened() {
  return {"alpha_flattened",
          "The result's format has no transparency, so the image was laid on the background "
          "colour. Set `background` to choose it."};
}

}  // namespace

SampleFormat converted_format(SampleFormat format, const Conversion& conversion) {
  if (format.alpha && !conversion.keeps_alpha) {
    const Colour& background = conversion.background;
    if (background[0] != background[1] || background[1] != background[2]) format.colours = 3;
    format.alpha = false;
  }
  format.bits = std::clamp(std::min(format.bits, conversion.most_bits), 8, 16);
  return format;
}

SampleConverter::SampleConverter(PixelLayout source, const Conversion& conversion)
    : source_(source),
      format_(converted_format({source.grey ? 1 : 3, source.alpha != Alpha::kNone, source.bits},
                               conversion)),
      keeps_hdr_(conversion.keeps_hdr),
      background_(conversion.background) {}

void SampleConverter::set_hdr(Cicp space) {
  if (!keeps_hdr_) {
    tone_map_.emplace(space);
    return;
  }
  kept_hdr_ = Cicp{space.primaries, space.transfer};
  // A white background is the white of paper (ITU-R BT.2408), and not the display's peak.
  const double white = space.transfer == Cicp::kPq ? 0.58 : 0.75;
  for (uint8_t& level : background_) level = std::lround(level * white);
}

void SampleConverter::set_profile(ByteSpan icc) {
  if (icc.empty() || source_.bits <= format_.bits) return;
  new_curve_ = ColourTransform::from(icc, {});
  if (!new_curve_) return;
  const bool suits = source_.grey || !new_curve_->from_grey();
  if (!suits || !would_band(*new_curve_, format_.bits)) new_curve_.reset();
}

template <typename In, typename Out>
bool SampleConverter::convert_as(const In* in, int count, Out* out, int step) const {
  if constexpr (std::is_same_v<In, Out>) {
    if (!changes_tones()) return compose(in, count, source_, format_, background_, out, step);
  }
  PixelLayout layout = source_;
  if (changes_tones()) {
    layout.samples = kMostSamples;
    if (layout.alpha == Alpha::kPremultiplied) layout.alpha = Alpha::kStraight;
  }
  std::array<uint16_t, kBatch * kMostSamples> signal;
  std::array<Out, kBatch * kMostSamples> batch;
  bool opaque = true;
  for (int x = 0; x < count; x += kBatch) {
    const int pixels = std::min(kBatch, count - x);
    const In* first = in + x * source_.samples;
    if (changes_tones()) expand_to_rgba(first, pixels, source_, signal.data());
    if (tone_map_) {
      tone_map_->apply(signal.data(), pixels, kMostSamples, batch.data());
    } else if (new_curve_) {
      new_curve_->apply(signal.data(), pixels, kMostSamples);
      std::transform(signal.data(), signal.data() + pixels * kMostSamples, batch.data(),
                     rescale<Out, uint16_t>);
    } else {
      std::transform(first, first + pixels * layout.samples, batch.data(), rescale<Out, In>);
    }
    opaque &= compose(batch.data(), pixels, layout, format_, background_,
                      out + x * step * format_.channels(), step);
  }
  return opaque;
}

bool SampleConverter::convert(const uint8_t* in, int count, uint8_t* out, int step) const {
  if (format_.wide()) return convert_as(in, count, reinterpret_cast<uint16_t*>(out), step);
  return convert_as(in, count, out, step);
}

bool SampleConverter::convert(const uint16_t* in, int count, uint8_t* out, int step) const {
  if (format_.wide()) return convert_as(in, count, reinterpret_cast<uint16_t*>(out), step);
  return convert_as(in, count, out, step);
}

void SampleConverter::write_background(bool transparent, int count, uint8_t* out) const {
  if (!format_.wide()) return fill_pixels(background_, transparent, format_, count, out);
  fill_pixels(background_, transparent, format_, count, reinterpret_cast<uint16_t*>(out));
}

void SampleConverter::describe(bool saw_transparency, const ProfileSource& profile,
                               Picture& picture) const {
  Warnings& warnings = picture.warnings;
  if (saw_transparency && !format_.alpha) warnings.push_back(alpha_flattened());
  picture.hdr = kept_hdr_;
  if (kept_hdr_ || tone_map_) {
    picture.metadata.icc.clear();
  } else if (new_curve_) {
    picture.metadata.icc = source_.grey ? Bytes() : profile_with_srgb_curve(new_curve_->target());
  } else if (profile && picture.metadata.icc.empty()) {
    picture.metadata.icc = profile(format_.colours == 1, warnings);
  }
  if (tone_map_) warnings.push_back(ToneMap::warning());
  if (source_.bits > format_.bits) warnings.push_back(depth_reduced(source_.bits, format_.bits));
  if (new_curve_) warnings.back().detail += " They were given sRGB's curve first, against banding.";
}

}  // namespace tessera::formats
