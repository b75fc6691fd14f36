#include "tools/fit_model/encoding.h"

#include <cmath>

#include "codec/jpeg/decode.h"
#include "codec/search/position.h"
#include "tests/support/libjpeg_peer.h"

namespace tessera::fit {
namespace {

double position_of(double quality) {
  double position = 0;
  for (int bit = 1; bit <= 12; ++bit) {
    const double higher = position + std::ldexp(1, -bit);
    if (search::quality_at(higher) <= quality) position = higher;
  }
  return position;
}

}  // namespace

double random_quality(std::mt19937& random) {
  const double share = static_cast<double>(random()) / std::mt19937::max();
  return search::quality_at(std::lerp(position_of(42), position_of(93), share));
}

Bytes encode_with(const Picture& picture, const Candidate& candidate, double quality) {
  const ImageView image = picture.pixels;
  jpeg::Recipe recipe = jpeg::choose_recipe(
      image,
      {.effort = candidate.effort, .subsampling = candidate.subsampling, .source = picture.source},
      quality);
  recipe.model = &candidate.model;
  recipe.probe = candidate.probe;
  const jpeg::Frame frame(image.size(), image.channels, recipe.subsampling);
  const auto spectra = jpeg::transform_on_demand(image, frame, recipe.lightness());
  return jpeg::follow_recipe(recipe, frame, spectra, Executor()).stream;
}

size_t usual_bytes(const Picture& picture, double quality) {
  const testing::PeerSettings peer = {.quality = static_cast<int>(quality), .optimize = true};
  return testing::libjpeg_encode(picture.pixels, peer).size() * 82 / 100;
}

Bytes encode_to_size(const Picture& picture, const Candidate& candidate, double quality,
                     size_t bytes) {
  constexpr double kTolerance = 0.025;
  Bytes stream;
  const auto excess = [&](double position) {
    stream = encode_with(picture, candidate, search::quality_at(position));
    const double ratio = static_cast<double>(stream.size()) / static_cast<double>(bytes);
    return std::log(ratio) / kTolerance + 0.5;
  };
  search::search_position(excess, {position_of(quality), 5 / kTolerance, 0.004}, false);
  return stream;
}

Image decoded(ByteSpan stream) { return jpeg::decode(stream, {}, Executor()); }

}  // namespace tessera::fit
