#include "codec/formats/write_image.h"

#include <exception>
#include <string>

#include "codec/base/error.h"
#include "codec/formats/png/spng_context.h"

namespace tessera::formats {
namespace {

void check_written(int status) {
  if (status == SPNG_OK || status == SPNG_EOI) return;
  throw Error(ErrorKind::kInternal, "internal_error",
              std::string("Writing the PNG failed: ") + spng_strerror(status) + ".");
}

int append_to_file(spng_ctx*, void* file, void* data, size_t size) {
  try {
    append(*static_cast<Bytes*>(file), {static_cast<const uint8_t*>(data), size});
    return SPNG_OK;
  } catch (const std::exception&) {
    return SPNG_IO_ERROR;
  }
}

}  // namespace

Bytes write_png(ImageView image, ByteSpan icc, const Executor& executor) {
  Bytes file;
  // Room for the worst case costs nothing until it is touched, and spares every reallocation.
  file.reserve(image.samples().size() / 64 * 65 + image.height + icc.size() + 1024);
  const SpngContext context = make_spng_context(SPNG_CTX_ENCODER);
  check_written(spng_set_png_stream(context.get(), append_to_file, &file));
  // On photos this is several times quicker than the defaults, for a few percent more bytes.
  check_written(spng_set_option(context.get(), SPNG_IMG_COMPRESSION_LEVEL, 1));
  check_written(spng_set_option(context.get(), SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_UP));

  spng_ihdr header{};
  header.width = image.width;
  header.height = image.height;
  header.bit_depth = 8;
  header.color_type = image.channels == 1 ? SPNG_COLOR_TYPE_GRAYSCALE : SPNG_COLOR_TYPE_TRUECOLOR;
  check_written(spng_set_ihdr(context.get(), &header));
  std::string profile(as_text(icc));
  if (!profile.empty()) {
    spng_iccp chunk{"ICC profile", profile.size(), profile.data()};
    check_written(spng_set_iccp(context.get(), &chunk));
  }

  check_written(spng_encode_image(context.get(), nullptr, 0, SPNG_FMT_PNG,
                                  SPNG_ENCODE_PROGRESSIVE | SPNG_ENCODE_FINALIZE));
  for (int y = 0; y < image.height; ++y) {
    if (y % 64 == 0) executor.throw_if_stopped();
    check_written(spng_encode_row(context.get(), image.row(y), image.row_bytes()));
  }
  return file;
}

Bytes write_pnm(ImageView image) {
  const std::string header = (image.channels == 1 ? "P5\n" : "P6\n") + std::to_string(image.width) +
                             " " + std::to_string(image.height) + "\n255\n";
  Bytes file;
  file.reserve(header.size() + image.samples().size());
  append(file, as_bytes(header));
  append(file, image.samples());
  return file;
}

}  // namespace tessera::formats
