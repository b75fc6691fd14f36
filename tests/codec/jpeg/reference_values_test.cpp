#include <algorithm>

#include "codec/jpeg/trace.h"
#include "tests/codec/jpeg/helpers.h"
#include "tests/support/corpus.h"
#include "tests/support/read_image.h"
#include "tests/support/simd_targets.h"

namespace tessera::jpeg {
namespace {

// clang-format off
constexpr std::array<uint8_t, 64> kWorkedBlock = {
    182, 161, 152, 164, 165, 171, 188, 191,
    160, 157, 169, 176, 179, 177, 181, 189,
    173, 176, 179, 180, 187, 182, 169, 175,
    190, 186, 183, 176, 182, 184, 169, 164,
    185, 195, 189, 178, 176, 183, 180, 167,
    185, 190, 189, 185, 177, 175, 177, 170,
    184, 171, 182, 185, 180, 174, 172, 174,
    175, 186, 179, 178, 180, 182, 181, 184};
constexpr std::array<int, 64> kWorkedBlockDecoded = {
    168, 164, 159, 158, 164, 175, 188, 197,
    168, 168, 167, 169, 172, 177, 182, 185,
    172, 175, 179, 181, 181, 178, 174, 172,
    182, 184, 186, 187, 184, 177, 171, 166,
    190, 189, 187, 184, 180, 176, 172, 170,
    190, 188, 184, 181, 178, 177, 176, 176,
    182, 182, 181, 181, 181, 180, 179, 179,
    173, 176, 180, 183, 184, 183, 181, 179};
// clang-format on
constexpr ImageView kWorkedImage = {kWorkedBlock.data(), 8, 8, 1};
constexpr EncodeSettings kWorkedSettings = {.quality = 50, .effort = Effort::kFast};

TEST(WorkedBlock, CodesToItsFiftyOneBits) {
  // The 51 bits, five ones of padding, and the end marker.
  const Bytes expected = {0b11011001, 0b11011010, 0b00010111, 0b10010100, 0b11101011,
                          0b11101011, 0b01011111, 0xFF,       0xD9};
  const Bytes scan_header = {0xFF, 0xDA, 0, 8, 1, 1, 0, 0, 63, 0};
  for_each_simd_target([&] {
    const Bytes stream = encoded(kWorkedImage, kWorkedSettings);
    const size_t scan = as_text(stream).find(as_text(scan_header)) + scan_header.size();
    EXPECT_EQ(Bytes(stream.begin() + scan, stream.end()), expected);
  });
}

TEST(WorkedBlock, IsTracedFromPixelsToBitsAndBack) {
  const BlockTrace trace = trace_block(kWorkedImage, 3, 3, kWorkedSettings, Executor());
  EXPECT_NEAR(trace.dct[0], 399.1, 0.05);
  EXPECT_EQ(trace.zigzag,
            (std::array<int, 64>{25, 0, -2, -1, -2, 0, 0, 1, -3, 0, 0, 0, 1, 0, 0, 0, 0, 0, 1}));
  std::string bits;
  for (const TracedSymbol& symbol : trace.symbols) bits += symbol.code + symbol.amplitude;
  EXPECT_EQ(bits, "110110011101101000010111100101001110101111101011010");
  // The reference is an exact inverse DCT; ours is libjpeg's fixed point.
  for (int i = 0; i < 64; ++i) EXPECT_NEAR(trace.decoded[i], kWorkedBlockDecoded[i], 1) << i;
}

TEST(ClassicImages, MeetTheirSizesAndFidelity) {
  struct Entry {
    int quality;
    double bytes;
    double psnr;
  };
  const std::vector<std::pair<std::string, std::vector<Entry>>> table = {{"mandrill",
                                                                          {{5, 9896, 19.90},
                                                                           {25, 31948, 23.50},
                                                                           {50, 50694, 24.85},
                                                                           {75, 77244, 26.21},
                                                                           {95, 190020, 28.85}}},
                                                                         {"peppers",
                                                                          {{5, 7389, 23.14},
                                                                           {25, 16845, 28.04},
                                                                           {50, 26287, 29.25},
                                                                           {75, 41308, 30.29},
                                                                           {95, 124248, 32.07}}},
                                                                         {"splash",
                                                                          {{5, 6367, 24.77},
                                                                           {25, 12894, 30.50},
                                                                           {50, 20335, 31.97},
                                                                           {75, 31972, 33.23},
                                                                           {95, 89093, 34.91}}}};
  if (!std::filesystem::exists(corpus_path("classic"))) GTEST_SKIP() << "no corpus";
  for (const auto& [name, entries] : table) {
    const Image image = testing::read_image(load_file(corpus_path("classic/" + name + ".tiff")));
    for (const Entry& entry : entries) {
      SCOPED_TRACE(name + " at " + std::to_string(entry.quality));
      const Bytes stream = encoded(image, {.quality = entry.quality, .effort = Effort::kFast});
      EXPECT_LE(stream.size(), 1.02 * entry.bytes);
      EXPECT_GE(psnr_of(stream, image), entry.psnr - 0.1);
    }
  }
}

// The tables of every segment with this marker, in order.
Bytes payloads_of(const Bytes& stream, uint8_t marker) {
  Bytes all;
  for (size_t at = 2; stream[at + 1] != 0xDA;) {
    const size_t length = stream[at + 2] << 8 | stream[at + 3];
    if (stream[at + 1] == marker) append(all, ByteSpan(stream).subspan(at + 4, length - 2));
    at += 2 + length;
  }
  return all;
}

TEST(FastEffort, ScalesTheAnnexKTablesAsLibjpegDoes) {
  const Image image = flat_image({8, 8}, 3, 0);
  // At 100 the two tables are equal, and we write one.
  for (int quality = 2; quality < 100; ++quality) {
    EXPECT_EQ(payloads_of(encoded(image, {.quality = quality, .effort = Effort::kFast}), 0xDB),
              payloads_of(libjpeg_encode(image, {.quality = quality}), 0xDB))
        << quality;
  }
}

TEST(FastEffort, WritesTheStandardHuffmanTables) {
  const Image image = flat_image({8, 8}, 3, 0);
  const Bytes ours = payloads_of(encoded(image, {.effort = Effort::kFast}), 0xC4);
  Bytes theirs = payloads_of(libjpeg_encode(image, {}), 0xC4);
  // libjpeg writes the luma AC table before the chroma DC table.
  constexpr int kDcBytes = 29;
  constexpr int kAcBytes = 179;
  const auto second = theirs.begin() + kDcBytes;
  std::rotate(second, second + kAcBytes, second + kAcBytes + kDcBytes);
  EXPECT_EQ(ours, theirs);
}

}  // namespace
}  // namespace tessera::jpeg
