#pragma once

#include "api/option.h"
#include "codec/formats/metadata/policy.h"
#include "codec/jpeg/core/settings.h"
#include "codec/jpeg/review.h"
#include "codec/jpeg/target.h"

namespace tessera::api {

enum class SubsamplingChoice { k444, k422, k420, kAuto };

inline constexpr auto kQuality =
    ranged_option("quality", 1, 100, "80", "How good the result looks, on libjpeg's scale.");
inline constexpr auto kEffort = choice_option<jpeg::Effort>(
    "effort", "fast|balanced|max", "balanced", "How much time to spend on making the file small.");
inline constexpr auto kSubsampling = choice_option<SubsamplingChoice>(
    "subsampling", "444|422|420|auto", "auto",
    "The resolution of colour. auto chooses for each image, and is 420 at effort=fast.");
inline constexpr auto kHuffman = choice_option<jpeg::Huffman>(
    "huffman", "standard|optimized", "",
    "The entropy code's tables. By default standard at effort=fast, and otherwise optimized.");
inline constexpr auto kProgressive = boolean_option(
    "progressive", "",
    "Write progressive scans. By default false at effort=fast, and otherwise the effort's choice.");
inline constexpr auto kMaxBytes =
    ranged_option<size_t>("max_bytes", 1, 1'000'000'000'000, "",
                          "Find the best quality that fits in this many bytes, metadata included.");
inline constexpr auto kMinSsim =
    ranged_option("min_ssim", 0.0, 1.0, "", "Find the smallest file with at least this SSIM.");
inline constexpr auto kMinPsnr = ranged_option(
    "min_psnr", 0.0, 200.0, "", "Find the smallest file with at least this PSNR, in dB.");
inline constexpr auto kLossless =
    boolean_option("lossless", "false", "Repack a JPEG with its coefficients unchanged.");
inline constexpr auto kMetadata = choice_option<formats::MetadataPolicy>(
    "metadata", "keep|no-location|strip", "keep",
    "What to carry over beside the pixels. The colour profile always stays.");
inline constexpr auto kMetrics = choice_option<metrics::Level>(
    "metrics", "none|basic|full", "basic", "How much the report measures.");
inline constexpr auto kVerify =
    boolean_option("verify", "true", "Cross-check the result before sending it.");

// Those that shape a lossy JPEG.
inline OptionList encoding_options() {
  return {&kQuality,     &kEffort,   &kSubsampling, &kHuffman,
          &kProgressive, &kMaxBytes, &kMinSsim,     &kMinPsnr};
}

inline OptionList review_options() { return {&kMetrics, &kVerify}; }

struct JpegSettings {
  jpeg::EncodeSettings encode;
  std::optional<jpeg::Target> target;
  bool lossless = false;
  formats::MetadataPolicy metadata = formats::MetadataPolicy::kKeep;
  jpeg::ReviewSettings review;

  bool has_floor() const { return target && (target->min_psnr || target->min_ssim); }
};

// Throws invalid_option for options that contradict each other.
JpegSettings jpeg_settings(const Options& options);

}  // namespace tessera::api
