#include "codec/archive/archive.h"
#include "codec/archive/model/priors.h"
#include "codec/container/frame.h"
#include "tessera/archive.h"
#include "tests/fuzz/fuzz_target.h"
#include "tests/support/jpeg_variety.h"

namespace tessera::fuzz::archives {

constexpr ImageLimits kLimits = {.max_pixels = 1 << 16, .max_side = 1024};

std::vector<Bytes> originals() {
  std::vector<Bytes> files = {testing::wilful_jpeg(false, 1), testing::wilful_jpeg(true, 1),
                              testing::jpeg_with_company()};
  for (uint32_t seed = 0; seed < 8; ++seed) {
    files.push_back(testing::jpeg_with(testing::random_layout(seed)));
  }
  return files;
}

Bytes in_strips(ByteSpan file) {
  return archive::pack_with({archive::released_priors(), 2, true}, file, kLimits, {}).archive;
}

std::vector<Bytes> packed_originals() {
  std::vector<Bytes> files = originals();
  for (Bytes& file : files) file = in_strips(file);
  return files;
}

// Anyone can compute a checksum, so what lies behind it is fuzzed.
void read(ByteSpan input) {
  Bytes sealed(input.begin(), input.end());
  container::seal_frame(sealed, container::Version::kArchive);
  const archive::Needs needs = archive::restore_needs(sealed, kLimits, 1);
  require(archive::restore(sealed, kLimits, {}).size() == needs.original_bytes,
          "the original has the stated length");
}

void round_trip(ByteSpan input) {
  const Bytes packed = in_strips(input);
  bool same = false;
  try {
    same = std::ranges::equal(archive::restore(packed, kLimits, {}), input);
  } catch (const Error&) {
    same = false;  // no refusal is the input's fault here
  }
  require(same, "any bytes come back");
  if (!as_text(input).starts_with("\xFF\xD8")) return;
  try {
    const Bytes file = compress(input, {.codec = "archive", .limits = kLimits}).file;
    require(file.size() <= input.size() + archive::kMostOverhead, "storing costs little");
  } catch (const Error&) {
    require(false, "the pipeline takes any JPEG");
  }
}

const FuzzTarget kReader("archive", packed_originals, read);
const FuzzTarget kRoundTrip("archive_round_trip", originals, round_trip);

}  // namespace tessera::fuzz::archives
