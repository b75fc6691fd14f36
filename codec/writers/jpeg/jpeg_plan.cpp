#include "codec/writers/jpeg/jpeg_plan.h"

#include "codec/formats/metadata/exif_colour.h"
#include "codec/formats/metadata/read_metadata.h"
#include "codec/jpeg/stored_levels.h"

namespace tessera::writers {
namespace {

// An upload's quality is only a guess from its tables, good to about this.
constexpr int kQualityMargin = 5;

jpeg::EncodeSettings encode_settings(const Settings& asked) {
  jpeg::EncodeSettings settings = {asked.quality.value_or(kDefaultQuality),
                                   asked.effort.value_or(kDefaultEffort), asked.subsampling,
                                   asked.huffman, asked.progressive};
  if (settings.huffman == Huffman::kStandard) settings.progressive = false;
  if (settings.progressive == true) settings.huffman = Huffman::kOptimized;
  return settings;
}

// Whether the upload's own samples and profile are what the settings ask for.
bool colours_can_stay(const PicturePlan& picture) {
  if (!picture.colour.may_change()) return true;
  Warnings ignored;
  formats::Metadata stored = formats::read_jpeg_metadata(picture.upload, ignored);
  const bool grey = picture.info.channels == 1;
  if (!grey) formats::metadata::supply_implied_profile(stored);
  return picture.colour.accepts(stored.icc, grey);
}

void check_repackable(const JpegPlan& plan) {
  if (plan.picture.info.format != formats::Format::kJpeg) {
    throw invalid_option("`lossless = true` repacks a JPEG, and this upload is " +
                         std::string(formats::format_name(plan.picture.info.format)) +
                         ". Use a high quality instead.");
  }
  if (!colours_can_stay(plan.picture)) {
    throw invalid_option(
        "`colour` would convert this JPEG's pixels, and `lossless = true` changes none. Leave one "
        "of them out.");
  }
  if (!plan.source) {
    throw invalid_option(
        "`lossless = true` needs a grey or YCbCr JPEG, and this one is CMYK or RGB. Use a high "
        "quality instead.");
  }
  const auto wanted = plan.encode.subsampling;
  if (wanted && plan.channels() > 1 && subsampling_name(*wanted) != plan.source->subsampling) {
    throw invalid_option("`subsampling` can't change with `lossless = true`, and this JPEG's is " +
                         plan.source->subsampling + ". Leave one of them out.");
  }
}

// Whether every viewer opens the upload's own scans, and they are of the kind asked for.
bool scans_can_stay(const JpegPlan& plan, const jpeg::SourceInfo& source) {
  return !source.arithmetic &&
         plan.encode.progressive.value_or(source.progressive) == source.progressive;
}

// Whether the settings leave the form of the result to us.
bool form_is_open(const jpeg::EncodeSettings& asked) {
  return asked.effort != Effort::kFast && !asked.subsampling && asked.huffman != Huffman::kStandard;
}

// Whether keeping the upload's coefficients would override no setting.
bool subsampling_suits(const JpegPlan& plan, const jpeg::SourceInfo& source) {
  const auto asked = plan.encode.subsampling;
  return !asked || plan.channels() == 1 || subsampling_name(*asked) == source.subsampling;
}

Keeping when_to_keep(const JpegPlan& plan, const jpeg::SourceInfo& source, const Settings& asked) {
  if (asked.lossless) return Keeping::kAlways;
  if (plan.has_floor() || !subsampling_suits(plan, source)) return Keeping::kIfEncodingGrows;
  if (plan.target) {
    // No search can find a better result than the upload's own coefficients.
    const bool met = plan.target->max_bytes >= plan.picture.upload.size();
    return met ? Keeping::kIfWithinUpload : Keeping::kIfEncodingGrows;
  }
  if (plan.picture.reoriented() && !asked.quality && !asked.subsampling) return Keeping::kIfUpright;
  // Encoding could then only lose more, for a saving of a percent or two.
  const bool asks_more = plan.encode.quality >= std::min(100, source.quality + kQualityMargin);
  return asks_more && form_is_open(plan.encode) ? Keeping::kIfUprightWithinUpload
                                                : Keeping::kIfNearlyAsSmall;
}

void plan_keeping(JpegPlan& plan, const jpeg::SourceInfo& source, const Settings& asked) {
  plan.encode.source = source.quantization;
  plan.candidates.original = scans_can_stay(plan, source);
  plan.keeping = when_to_keep(plan, source, asked);
  // An encoding well under the upload's quality seldom grows, so no repacking is reserved for it.
  plan.prefers_original = plan.candidates.original && !asked.lossless && !plan.target &&
                          plan.keeping != Keeping::kIfUpright &&
                          plan.encode.quality + kQualityMargin <= source.quality;
  plan.candidates.repacked =
      !plan.prefers_original || (plan.must_be_upright() && plan.picture.geometry.turned());
  plan.repacks_in_bands = plan.candidates.repacked &&
                          jpeg::reads_in_bands(plan.picture.upload, plan.picture.decoding.limits);
}

}  // namespace

void check_jpeg_settings(const Settings& settings) {
  if (settings.lossless) {
    SettingNames changing = with_targets({"quality"});
    changing.insert(changing.end(), {"width", "height", "crop", "salvage"});
    refuse_settings(settings, changing, "`lossless = true`, which changes no pixel");
  }
  // The standard tables have no codes for a progressive scan's runs of empty blocks.
  if (settings.huffman == Huffman::kStandard && settings.progressive == true) {
    refuse_settings(settings, {"progressive"}, "`Huffman::kStandard`");
  }
}

JpegPlan plan_jpeg(const PicturePlan& picture, const Settings& settings) {
  JpegPlan plan = {picture, encode_settings(settings), search::target_of(settings),
                   settings.metadata.value_or(MetadataPolicy::kKeep)};
  plan.candidates.encoded = !settings.lossless;
  // A JPEG that isn't resized never comes back larger.
  if (picture.info.format == formats::Format::kJpeg && !picture.geometry.resized()) {
    plan.candidates.lowered = !settings.lossless && !plan.has_floor();
    if (colours_can_stay(picture)) {
      plan.source = jpeg::describe_source(picture.upload, picture.geometry.applied);
    }
  }
  if (plan.source) plan_keeping(plan, *plan.source, settings);
  if (settings.lossless) check_repackable(plan);
  return plan;
}

}  // namespace tessera::writers
