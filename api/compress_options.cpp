#include "api/compress_options.h"

#include "api/load.h"

namespace tessera::api {
namespace {

jpeg::EncodeSettings encode_settings(const Options& options) {
  jpeg::EncodeSettings settings = {.quality = options.get(kQuality),
                                   .effort = options.get(kEffort),
                                   .huffman = options.find(kHuffman),
                                   .progressive = options.find(kProgressive)};
  if (const auto choice = options.get(kSubsampling); choice != SubsamplingChoice::kAuto) {
    settings.subsampling = static_cast<jpeg::Subsampling>(choice);
  }
  // The standard tables have no codes for a progressive scan's runs of empty blocks.
  if (settings.huffman == jpeg::Huffman::kStandard) {
    if (settings.progressive == true) options.refuse({&kProgressive}, "huffman=standard");
    settings.progressive = false;
  }
  if (settings.progressive == true) settings.huffman = jpeg::Huffman::kOptimized;
  return settings;
}

std::optional<jpeg::Target> target_of(const Options& options) {
  const jpeg::Target target = {options.find(kMaxBytes), options.find(kMinPsnr),
                               options.find(kMinSsim)};
  if (!target.max_bytes && !target.min_psnr && !target.min_ssim) return std::nullopt;
  if (options.has(kQuality)) {
    options.refuse({&kMaxBytes, &kMinPsnr, &kMinSsim}, "quality, since it searches for one");
  }
  return target;
}

}  // namespace

JpegSettings jpeg_settings(const Options& options) {
  const bool lossless = options.get(kLossless);
  if (lossless) {
    constexpr std::string_view kContext = "lossless=true, which changes no pixel";
    options.refuse({&kQuality, &kMaxBytes, &kMinSsim, &kMinPsnr, &kWidth, &kHeight}, kContext);
    if (options.get(kSalvage)) options.refuse({&kSalvage}, kContext);
  }
  return {encode_settings(options),
          target_of(options),
          lossless,
          options.get(kMetadata),
          {options.get(kVerify), options.get(kMetrics)}};
}

}  // namespace tessera::api
