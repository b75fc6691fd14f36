#include "codec/study/codec.h"

// Declares and calls the function that ends a file of codecs/, so that a codec needs no header.
#define TESSERA_CODEC(describe) \
  [] {                          \
    extern Codec describe();    \
    return (describe)();        \
  }()

namespace tessera::study {

std::span<const Codec> codecs() {
  // clang-format off
  static const std::vector<Codec> all = {
      TESSERA_CODEC(block_codec),
      TESSERA_CODEC(mask_codec),
      TESSERA_CODEC(spectral_codec),
      TESSERA_CODEC(jpag_codec),
      TESSERA_CODEC(pca_codec),
  };
  // clang-format on
  return all;
}

const Codec* find_codec(std::string_view name) {
  for (const Codec& codec : codecs()) {
    if (codec.name == name) return &codec;
  }
  return nullptr;
}

}  // namespace tessera::study
