#pragma once

#include <filesystem>
#include <random>
#include <vector>

#include "codec/image/image.h"
#include "codec/jpeg/core/settings.h"

namespace tessera::fit {

struct Picture {
  Image pixels;
  std::optional<jpeg::SourceQuantization> source;
};

using Paths = std::vector<std::filesystem::path>;

struct Split {
  std::vector<Paths> fitted;  // by folder
  Paths kept_out;
};

// Keeps out every third file of each folder, in the order of their names. Files with one name in
// several folders show one scene, so they all go the way of the first.
Split split_folders(const Paths& folders);

class Corpus {
 public:
  // Reads only the files that aren't kept out.
  explicit Corpus(const Paths& folders);

  // Each folder has an equal turn, and goes round its own pictures.
  const Picture& at_turn(size_t turn) const;

  // Goes round the JPEGs alone. Throws if there are none.
  const Picture& jpeg_at_turn(size_t turn) const;

 private:
  std::vector<std::vector<Picture>> sets_;
};

// At most `size`. A JPEG's pixels stay on their block grid.
Picture random_crop(const Picture& picture, Size size, std::mt19937& random);

// Nearly all of a picture of preview size, cut anew each time so that no rounding repeats.
Picture large_crop(const Picture& picture, std::mt19937& random);

}  // namespace tessera::fit
