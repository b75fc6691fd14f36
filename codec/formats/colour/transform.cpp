#include "codec/formats/colour/transform.h"

#include <cmath>
#include <numeric>

#include "codec/formats/colour/tone_map.h"

namespace tessera::formats {
namespace {

LcmsTransform transform_to_xyz(cmsHPROFILE profile, cmsUInt32Number layout) {
  const LcmsProfile xyz(cmsCreateXYZProfile());
  if (!xyz) return {};
  return LcmsTransform(cmsCreateTransform(profile, layout, xyz.get(), TYPE_XYZ_FLT,
                                          INTENT_PERCEPTUAL,
                                          cmsFLAGS_NOCACHE | cmsFLAGS_NOOPTIMIZE));
}

// Where a profile has both, its tables rank first.
bool has_tables(cmsHPROFILE profile) {
  return cmsIsTag(profile, cmsSigAToB0Tag) != 0 || cmsIsTag(profile, cmsSigDToB0Tag) != 0;
}

}  // namespace

std::optional<ColourTransform> ColourTransform::from(ByteSpan icc, std::optional<Mix> target) {
  const LcmsProfile profile =
      icc.empty() ? LcmsProfile(cmsCreate_sRGBProfile()) : open_profile(icc);
  if (!profile) return {};
  ColourTransform transform;
  transform.target_ = target.value_or(colorants_of(kSrgbChromaticities));
  Mix to_xyz;
  if (cmsGetColorSpace(profile.get()) == cmsSigGrayData) {
    if (!transform.read_grey(profile.get())) return {};
    to_xyz = colorants_of(kSrgbChromaticities);
  } else if (cmsGetColorSpace(profile.get()) != cmsSigRgbData) {
    return {};
  } else if (has_tables(profile.get())) {
    transform.tables_ = transform_to_xyz(profile.get(), TYPE_RGB_16);
    if (!transform.tables_) return {};
  } else {
    if (!transform.read_shaper(profile.get(), to_xyz)) return {};
    if (!target) transform.target_ = to_xyz;
  }
  if (!to_xyz.close_to(transform.target_) || transform.tables_) {
    transform.to_target_ = transform.target_.inverse().after(to_xyz);
  }
  return transform;
}

bool ColourTransform::read_shaper(cmsHPROFILE profile, Mix& colorants) {
  constexpr std::array kColorants = {cmsSigRedColorantTag, cmsSigGreenColorantTag,
                                     cmsSigBlueColorantTag};
  constexpr std::array kCurves = {cmsSigRedTRCTag, cmsSigGreenTRCTag, cmsSigBlueTRCTag};
  curves_.resize(kCurveSteps + 1);
  for (int c = 0; c < 3; ++c) {
    const auto* xyz = static_cast<const cmsCIEXYZ*>(cmsReadTag(profile, kColorants[c]));
    const auto* curve = static_cast<const cmsToneCurve*>(cmsReadTag(profile, kCurves[c]));
    if (xyz == nullptr || curve == nullptr) return false;
    colorants.rows[0][c] = static_cast<float>(xyz->X);
    colorants.rows[1][c] = static_cast<float>(xyz->Y);
    colorants.rows[2][c] = static_cast<float>(xyz->Z);
    for (int step = 0; step <= kCurveSteps; ++step) {
      curves_[step][c] = cmsEvalToneCurveFloat(curve, static_cast<float>(step) / kCurveSteps);
    }
  }
  curves_.push_back(curves_.back());
  return true;
}

bool ColourTransform::read_grey(cmsHPROFILE profile) {
  const LcmsTransform to_xyz = transform_to_xyz(profile, TYPE_GRAY_FLT);
  if (!to_xyz) return false;
  std::vector<float> greys(kCurveSteps + 2, 1);
  for (int step = 0; step < kCurveSteps; ++step)
    greys[step] = static_cast<float>(step) / kCurveSteps;
  curves_.resize(greys.size());
  cmsDoTransform(to_xyz.get(), greys.data(), curves_.data(), greys.size());
  for (Light& xyz : curves_) xyz.fill(xyz[1]);
  return from_grey_ = true;
}

bool ColourTransform::changes_nothing() const {
  if (tables_ || !to_target_.close_to(Mix())) return false;
  const SrgbCurve& curve = SrgbCurve::get();
  for (int level = 0; level < 256; ++level) {
    for (const float light : curves_[level * kCurveSteps / 255]) {
      if (narrow_sample(curve.sample(light)) != level) return false;
    }
  }
  return true;
}

void ColourTransform::to_light(const std::array<uint16_t, 3>* rgb, int count, Light* out) const {
  if (tables_) {
    cmsDoTransform(tables_.get(), rgb, out, count);
    std::transform(out, out + count, out, to_target_);
    return;
  }
  const Mix to_target = to_target_;
  for (int x = 0; x < count; ++x) {
    const auto linear = [&](int c) {
      const float position = static_cast<float>(rgb[x][c]) * (kCurveSteps / 65535.0F);
      const int step = static_cast<int>(position);
      const float below = curves_[step][c];
      return below + (curves_[step + 1][c] - below) * (position - static_cast<float>(step));
    };
    out[x] = to_target({linear(0), linear(1), linear(2)});
  }
}

template <typename Sample>
void ColourTransform::apply_to(Sample* pixels, int count, int samples) const {
  constexpr int kBatch = 256;
  constexpr bool kWide = sizeof(Sample) == 2;
  const SrgbCurve& curve = SrgbCurve::get();
  const int next = samples < 3 ? 0 : 1;
  std::array<std::array<uint16_t, 3>, kBatch> rgb;
  std::array<Light, kBatch> light;
  for (; count > 0; count -= kBatch) {
    const int batch = std::min(count, kBatch);
    for (int x = 0; x < batch; ++x) {
      for (int c = 0; c < 3; ++c) rgb[x][c] = pixels[x * samples + c * next] * (kWide ? 1 : 257);
    }
    to_light(rgb.data(), batch, light.data());
    for (int x = 0; x < batch; ++x, pixels += samples) {
      const auto put = [&](int c) {
        const uint16_t sample = curve.sample(light[x][c]);
        pixels[c * next] = kWide ? sample : narrow_sample(sample);
      };
      if (next != 0) put(0), put(2);
      put(1);  // green stands for grey
    }
  }
}

void ColourTransform::apply(Pixels& pixels, const Executor& executor) const {
  constexpr int kRowsPerTask = 16;
  const SampleFormat format = pixels.format();
  const Size size = pixels.size();
  std::array<uint8_t, 256> greys{};
  std::iota(greys.begin(), greys.end(), 0);
  apply_to(greys.data(), 256, 1);
  const auto convert_row = [&](int y) {
    if (format.wide()) return apply_to(pixels.wide_row(y), size.width, format.channels());
    uint8_t* row = pixels.row(y);
    if (format.colours == 3) return apply_to(row, size.width, format.channels());
    for (int x = 0; x < size.width; ++x, row += format.channels()) *row = greys[*row];
  };
  executor.parallel_for((size.height + kRowsPerTask - 1) / kRowsPerTask, [&](size_t task) {
    const int top = static_cast<int>(task) * kRowsPerTask;
    for (int y = top; y < std::min(top + kRowsPerTask, size.height); ++y) convert_row(y);
  });
}

void ColourTransform::apply(uint16_t* pixels, int count, int samples) const {
  apply_to(pixels, count, samples);
}

}  // namespace tessera::formats
