#pragma once

#include "api/option.h"
#include "tessera/settings.h"

namespace tessera::api {

enum class SubsamplingChoice { k444, k422, k420, kAuto };

inline constexpr auto kQuality =
    ranged_option("quality", 1, 100, "80", "How good the result looks, on libjpeg's scale.");
inline constexpr auto kEffort = choice_option<Effort>(
    "effort", "fast|balanced|max", "balanced", "How much time to spend on making the file small.");
inline constexpr auto kSubsampling = choice_option<SubsamplingChoice>(
    "subsampling", "444|422|420|auto", "auto",
    "The resolution of colour. auto chooses for each image, and is 420 at effort=fast.");
inline constexpr auto kHuffman = choice_option<Huffman>(
    "huffman", "standard|optimized", "",
    "The entropy code's tables. By default standard at effort=fast, and otherwise optimized.");
inline constexpr auto kProgressive = boolean_option(
    "progressive", "",
    "Write progressive scans. By default false at effort=fast, and otherwise the effort's choice.");
inline constexpr auto kMaxBytes =
    bytes_option("max_bytes", 1, 1'000'000'000'000, "",
                 "Find the best quality that fits in this many bytes, metadata included.");
inline constexpr auto kMinSsim =
    ranged_option("min_ssim", 0.0, 1.0, "", "Find the smallest file with at least this SSIM.");
inline constexpr auto kMinPsnr = ranged_option(
    "min_psnr", 0.0, 200.0, "", "Find the smallest file with at least this PSNR, in dB.");
inline constexpr auto kMinScore =
    ranged_option("min_score", 30.0, 92.0, "",
                  "Find the smallest file with at least this SSIMULACRA 2 score. 70 is good.");
inline constexpr auto kLossless = boolean_option(
    "lossless", "false",
    "Repack a JPEG with its coefficients unchanged, or write exact pixels in another format.");
inline constexpr auto kMetadata = choice_option<MetadataPolicy>(
    "metadata", "keep|no-location|strip|copyright", "keep",
    "What to carry over beside the pixels. The colour profile always stays.");
inline constexpr auto kHdr = choice_option<HdrPolicy>(
    "hdr", "keep|drop", "keep",
    "Whether to keep a gain map or HDR samples, or to give the standard-range picture alone.");
inline constexpr auto kColour = also_called(
    "color",
    choice_option<OutputColour>(
        "colour", "keep|srgb|p3", "keep",
        "The result's colour space: the upload's own, or converted to sRGB or Display P3."));
inline constexpr auto kMetrics = choice_option<metrics::Level>(
    "metrics", "none|basic|full", "basic", "How much the report measures.");
inline constexpr auto kVerify =
    boolean_option("verify", "true", "Cross-check the result before sending it.");
inline constexpr auto kPlaceholder =
    boolean_option("placeholder", "false", "Add a ThumbHash and the mean colour to the report.");

bool is_colour(std::string_view text);

inline constexpr int kLongestSide = 65'500;

inline constexpr auto kWidth = ranged_option(
    "width", 1, kLongestSide, "", "The most pixels across, as displayed. Never enlarges.");
inline constexpr auto kHeight = ranged_option(
    "height", 1, kLongestSide, "", "The most pixels down, as displayed. Never enlarges.");
inline constexpr auto kFit = choice_option<Fit>("fit", "inside|cover|outside", "inside",
                                                "Whether to fit inside the bounds, to fill them "
                                                "and crop the rest, or to cover them uncropped.");
inline constexpr auto kBackground =
    text_option("background", "a colour as six hex digits", is_colour, "ffffff",
                "The colour behind transparent pixels.");
inline constexpr auto kSalvage =
    boolean_option("salvage", "false", "Accept a cut-off file, with a warning.");

inline OptionList load_options() { return {&kWidth, &kHeight, &kFit, &kBackground, &kSalvage}; }

// `codec`: the library's output formats, and auto.
const OptionOf<int>& codec_option();

// Every study codec's knobs, each name once. `quality` is among them.
OptionList knob_options();

// The name must be a knob's.
const Option& knob_option(std::string_view name);

// Those that shape a lossy result.
inline OptionList encoding_options() {
  return {&kQuality,  &kEffort,  &kSubsampling, &kHuffman, &kProgressive,
          &kMaxBytes, &kMinSsim, &kMinPsnr,     &kMinScore};
}

inline OptionList review_options() { return {&kMetrics, &kVerify}; }

// Every option that stands for a setting.
OptionList settings_options();

// Whatever the options don't give is left unset, or at its default.
Settings settings_from(const Options& options, const ImageLimits& limits = {});

// The same. Throws invalid_option for options that contradict each other.
Settings checked_settings(const Options& options, const ImageLimits& limits = {});

}  // namespace tessera::api
