#include "tests/support/libjpeg_peer.h"

#include <cstdio>  // jpeglib.h needs FILE

#include <jpeglib.h>

namespace tessera::testing {
namespace {

std::vector<JSAMPROW> row_pointers(ImageView image) {
  std::vector<JSAMPROW> rows(image.height);
  for (int y = 0; y < image.height; ++y) rows[y] = const_cast<JSAMPROW>(image.row(y));
  return rows;
}

}  // namespace

Bytes libjpeg_encode(ImageView image, const PeerSettings& settings) {
  jpeg_error_mgr errors{};
  jpeg_compress_struct info{};
  info.err = jpeg_std_error(&errors);
  jpeg_create_compress(&info);
  // Room for any stream, so that libjpeg-turbo's time holds no growing of buffers.
  Buffer<uint8_t> room(8 * Size{image.width + 32, image.height + 32}.pixels() * image.channels);
  uint8_t* data = room.data();
  unsigned long size = room.size();
  jpeg_mem_dest(&info, &data, &size);
  info.image_width = image.width;
  info.image_height = image.height;
  info.input_components = image.channels;
  info.in_color_space = image.channels == 1 ? JCS_GRAYSCALE : JCS_RGB;
  jpeg_set_defaults(&info);
  jpeg_set_quality(&info, settings.quality, TRUE);
  info.dct_method = JDCT_ISLOW;
  info.optimize_coding = settings.optimize;
  info.restart_interval = settings.restart_interval;
  if (image.channels == 3) {
    info.comp_info[0].h_samp_factor = settings.luma_blocks.width;
    info.comp_info[0].v_samp_factor = settings.luma_blocks.height;
  }
  if (settings.progressive) jpeg_simple_progression(&info);
  jpeg_start_compress(&info, TRUE);
  jpeg_write_scanlines(&info, row_pointers(image).data(), image.height);
  jpeg_finish_compress(&info);
  jpeg_destroy_compress(&info);
  return {data, data + size};
}

PeerDecoded libjpeg_decode(ByteSpan stream) {
  jpeg_error_mgr errors{};
  jpeg_decompress_struct info{};
  info.err = jpeg_std_error(&errors);
  jpeg_create_decompress(&info);
  jpeg_mem_src(&info, stream.data(), stream.size());
  jpeg_read_header(&info, TRUE);
  jpeg_start_decompress(&info);
  Image image({static_cast<int>(info.output_width), static_cast<int>(info.output_height)},
              info.output_components);
  std::vector<JSAMPROW> rows = row_pointers(image);
  while (info.output_scanline < info.output_height) {
    jpeg_read_scanlines(&info, &rows[info.output_scanline],
                        info.output_height - info.output_scanline);
  }
  jpeg_finish_decompress(&info);
  jpeg_destroy_decompress(&info);
  return {std::move(image), errors.num_warnings};
}

}  // namespace tessera::testing
