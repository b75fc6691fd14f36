#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "codec/image/limits.h"
#include "codec/image/orientation.h"
#include "codec/image/resize.h"
#include "codec/metrics/fidelity.h"
#include "tessera/choices.h"

namespace tessera {

inline constexpr const char* kAutoCodec = "auto";
inline constexpr int kDefaultQuality = 80;
inline constexpr Effort kDefaultEffort = Effort::kBalanced;

// Whether a result may show in high dynamic range: by a gain map, or by PQ or HLG samples.
enum class HdrPolicy { kKeep, kDrop };

// In pixels.
struct Crop {
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  bool operator==(const Crop&) const = default;
};

enum class Flip { kNone, kHorizontal, kVertical };

// What to make of an upload. Whatever is left unset, the codec chooses. A setting that the codec
// can't honour is an error, and is never ignored. Later releases add members only at the end.
struct Settings {
  std::string codec = "jpeg";  // a name from output_formats(), or kAutoCodec

  // How good the result looks, from 1 to 100 on libjpeg's scale.
  std::optional<int> quality = {};
  std::optional<Effort> effort = {};
  bool lossless = false;

  // In place of `quality`. With a floor the result is the smallest that meets every bound, and
  // with `max_bytes` alone it is the best that fits, metadata included.
  std::optional<size_t> max_bytes = {};
  std::optional<double> min_psnr = {};
  std::optional<double> min_ssim = {};

  // The most pixels across and down, as displayed. Zero is no bound, and nothing is enlarged.
  int width = 0;
  int height = 0;
  Fit fit = Fit::kInside;

  // Behind transparent pixels, where the codec has no transparency.
  std::array<uint8_t, 3> background = {255, 255, 255};
  // Unset keeps what the codec can carry, and warns of the rest.
  std::optional<MetadataPolicy> metadata = {};

  // Only for JPEG.
  std::optional<Subsampling> subsampling = {};
  std::optional<Huffman> huffman = {};
  std::optional<bool> progressive = {};

  // Only for the study codecs: their own knobs, by name.
  std::map<std::string, std::variant<double, std::string>, std::less<>> knobs = {};

  // Whether to check the result against another decoder, and how much to measure.
  bool verify = true;
  metrics::Level metrics = metrics::Level::kBasic;

  bool salvage = false;  // accepts a damaged upload, with a warning
  ImageLimits limits = {};

  // A floor like `min_psnr`, on the SSIMULACRA 2 score: 50 is fair, 70 good and 90 excellent.
  std::optional<double> min_score = {};

  // kKeep warns where the codec can't. kDrop gives the standard-range picture, with no warning.
  HdrPolicy hdr = HdrPolicy::kKeep;

  // The pixels are converted to it, unless it is kKeep.
  OutputColour colour = OutputColour::kKeep;

  // These four act in this order, and `width` and `height` after them.
  std::optional<Orientation> orientation = {};  // in place of the upload's own
  std::optional<Crop> crop = {};
  int rotate = 0;  // clockwise: 0, 90, 180 or 270
  Flip flip = Flip::kNone;

  // What Fit::kCover keeps in view: a point, or with `auto_focus` the tagged faces, or else the
  // detail.
  Point focus = {};
  bool auto_focus = false;

  bool placeholder = false;  // adds Report::placeholder

  // kAutoCodec takes the first of these that holds the picture, with any transparency that it has.
  // Empty means JPEG and then PNG.
  std::vector<std::string> preferred_codecs = {};

  bool operator==(const Settings&) const = default;
};

}  // namespace tessera
