#include "codec/study/container.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/support/study_streams.h"
#include "tests/support/test_images.h"

namespace tessera::fuzz::tsr {

std::vector<Bytes> seeds() {
  std::vector<Bytes> streams;
  for (const int channels : {1, 3}) {
    const Image image = testing::synthetic_photo({37, 11}, channels);
    for (const study::Codec& codec : study::codecs()) {
      streams.push_back(testing::study_encode(codec.name, image).stream);
    }
    streams.push_back(testing::study_encode("block", image, {{{"transform", "int"}}}).stream);
  }
  // Two segments.
  streams.push_back(testing::study_encode("mask", testing::flat_image({8200, 1}, 1, 90)).stream);
  return streams;
}

void parse(ByteSpan input) {
  constexpr ImageLimits kLimits = {.max_pixels = 1 << 16};
  if (study::is_container(input)) {
    try {
      study::open_container(input, kLimits);
    } catch (const Error& error) {
      require(error.kind() != ErrorKind::kInternal, "a bad frame is the input's fault");
    }
  }
  // Anyone can compute a checksum, so what lies behind it is fuzzed too.
  Bytes sealed(input.begin(), input.end());
  study::seal_container(sealed);
  const study::Container container = study::open_container(sealed, kLimits);
  require(study::decode(container, Executor()).image.size() == container.shape.size,
          "the image has the header's size");
}

const FuzzTarget kTarget("tsr", seeds, parse);

}  // namespace tessera::fuzz::tsr
