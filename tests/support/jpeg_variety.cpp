#include "tests/support/jpeg_variety.h"

#include <cstdio>  // before jpeglib.h, which needs it
#include <cstdlib>
#include <random>

// clang-format off
#include <jpeglib.h>
// clang-format on

#include "tests/support/test_images.h"

namespace tessera::testing {
namespace {

void put_jpeg_segment(Bytes& file, uint8_t marker, const Bytes& body) {
  const size_t length = body.size() + 2;
  append(file,
         Bytes{0xFF, marker, static_cast<uint8_t>(length >> 8), static_cast<uint8_t>(length)});
  append(file, body);
}

// Each Huffman code is its symbol's eight bits.
class WilfulWriter {
 public:
  WilfulWriter(bool progressive, uint32_t seed) : random_(seed) {
    put_jpeg_segment(file_, 0xDB, [] {
      Bytes steps(65, 6);
      steps[0] = 0;
      return steps;
    }());
    put_jpeg_segment(file_, progressive ? 0xC2 : 0xC0, {8, 0, 64, 0, 80, 1, 1, 0x11, 0});
    for (const int kind : {0x00, 0x10}) {
      Bytes table(17);
      table[0] = kind;
      table[8] = kind == 0 ? 12 : 255;
      for (int symbol = 0; symbol < table[8]; ++symbol) table.push_back(symbol);
      put_jpeg_segment(file_, 0xC4, table);
    }
    put_jpeg_segment(file_, 0xDD, {0, kInterval});
    scan(0, progressive ? 0 : 63);
    if (progressive) scan(1, 63);
    append(file_, Bytes{0xFF, 0xD9});
  }

  Bytes take() { return std::move(file_); }

 private:
  static constexpr int kBlocks = 80;
  static constexpr uint8_t kInterval = 7;

  void scan(uint8_t first, uint8_t last) {
    put_jpeg_segment(file_, 0xDA, {1, 1, 0, first, last, 0});
    int covered = 0;
    for (int block = 0; block < kBlocks; ++block) {
      if (block > 0 && block % kInterval == 0) {
        pad();
        append(file_, Bytes{0xFF, static_cast<uint8_t>(0xD0 + (block / kInterval - 1) % 8)});
      }
      if (first == 0) put_value(0);
      if (last == 0 || (covered > 0 && covered-- > 0)) continue;
      for (int left = random_() % 3 == 0 ? 0 : 8; left > 0; --left) put_value(random_() % 2);
      for (int spare = random_() % 8 == 0 ? 2 : 0; spare > 0; --spare) put(0xF0, 8);
      const int room = std::min(kInterval - block % kInterval, kBlocks - block);
      covered = first > 0 && room > 1 && random_() % 4 == 0 ? 1 : 0;
      put(16 * covered, 8);
      put(0, covered);
    }
    pad();
  }

  void put_value(int zeros) {
    const int size = 1 + random_() % 2;
    put(16 * zeros + size, 8);
    put(random_(), size);
  }

  void pad() { put(random_(), -count_ & 7); }

  void put(uint32_t bits, int count) {
    while (count-- > 0) {
      byte_ = 2 * byte_ + (bits >> count & 1);
      if (++count_ % 8 != 0) continue;
      file_.push_back(byte_);
      if (byte_ == 0xFF) file_.push_back(0);
    }
  }

  std::mt19937 random_;
  Bytes file_ = {0xFF, 0xD8};
  uint8_t byte_ = 0;
  int count_ = 0;
};

}  // namespace

Bytes jpeg_with(const JpegLayout& layout) {
  const int count = static_cast<int>(layout.sampling.size());
  jpeg_compress_struct info{};
  jpeg_error_mgr errors{};
  info.err = jpeg_std_error(&errors);
  errors.output_message = [](j_common_ptr) {};  // it cautions against steps of 16 bits
  jpeg_create_compress(&info);
  unsigned char* bytes = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&info, &bytes, &size);
  info.image_width = layout.size.width;
  info.image_height = layout.size.height;
  info.input_components = count;
  info.in_color_space = std::array{JCS_GRAYSCALE, JCS_UNKNOWN, JCS_RGB, JCS_CMYK}.at(count - 1);
  jpeg_set_defaults(&info);
  jpeg_set_quality(&info, layout.quality, FALSE);
  std::vector<jpeg_scan_info> scans;
  for (int i = 0; i < count; ++i) {
    info.comp_info[i].h_samp_factor = layout.sampling[i].width;
    info.comp_info[i].v_samp_factor = layout.sampling[i].height;
    scans.push_back({1, {i}, 0, 63, 0, 0});
  }
  info.optimize_coding = layout.optimize;
  info.arith_code = layout.arithmetic;
  info.restart_interval = layout.restart_interval;
  if (layout.progressive) {
    jpeg_simple_progression(&info);
  } else if (layout.scan_for_each_component) {
    info.scan_info = scans.data();
    info.num_scans = count;
  }
  jpeg_start_compress(&info, TRUE);
  const Image photo = synthetic_photo(layout.size, 3, layout.seed);
  Bytes row(layout.size.width * count);
  for (int y = 0; y < layout.size.height; ++y) {
    for (size_t i = 0; i < row.size(); ++i) {
      const bool is_flat = layout.seed == 0 && (y > 20 || i > row.size() / 2);
      row[i] = is_flat ? 200 : photo.view().row(y)[i / count * 3 + i % count % 3];
    }
    JSAMPROW start = row.data();
    jpeg_write_scanlines(&info, &start, 1);
  }
  jpeg_finish_compress(&info);
  jpeg_destroy_compress(&info);
  Bytes file(bytes, bytes + size);
  std::free(bytes);
  return file;
}

JpegLayout random_layout(uint32_t seed) {
  const std::vector<std::vector<Size>> samplings = {
      {{1, 1}},
      {{2, 2}},
      {{1, 1}, {1, 1}},
      {{1, 1}, {1, 1}, {1, 1}},
      {{2, 1}, {1, 1}, {1, 1}},
      {{1, 2}, {1, 1}, {1, 1}},
      {{2, 2}, {1, 1}, {1, 1}},
      {{2, 2}, {1, 2}, {1, 2}},
      {{2, 2}, {2, 1}, {1, 2}},
      {{4, 2}, {1, 1}, {1, 1}},
      {{3, 1}, {1, 1}, {1, 1}},
      {{1, 1}, {2, 2}, {1, 1}},
      {{1, 1}, {1, 1}, {1, 1}, {1, 1}},
      {{2, 2}, {1, 1}, {1, 1}, {2, 2}},
  };
  std::mt19937 random(seed);
  const auto up_to = [&](int most) { return 1 + static_cast<int>(random() % most); };
  return {.size = {up_to(72), up_to(72)},
          .sampling = samplings[random() % samplings.size()],
          .quality = up_to(3) == 1 ? up_to(100) : 80 + up_to(20),
          .optimize = up_to(2) == 1,
          .progressive = up_to(2) == 1,
          .scan_for_each_component = up_to(4) == 1,
          .restart_interval = up_to(3) == 1 ? up_to(9) : 0,
          .seed = up_to(8) == 1 ? 0 : seed + 1};
}

Bytes wilful_jpeg(bool progressive, uint32_t seed) {
  return WilfulWriter(progressive, seed).take();
}

Bytes jpeg_with_company() {
  Bytes file = {0xFF, 0xD8};
  put_jpeg_segment(file, 0xE1, jpeg_with({.size = {32, 24}, .quality = 95, .seed = 2}));
  append(file, ByteSpan(jpeg_with({})).subspan(2));
  append(file, jpeg_with({.size = {40, 32}, .sampling = {{1, 1}}, .quality = 95, .seed = 3}));
  append(file, as_bytes("ftypmp42, as a motion photo's video starts"));
  return file;
}

}  // namespace tessera::testing
