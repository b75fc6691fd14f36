#include "codec/formats/writing/write_png.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <vector>

#include "codec/base/c_handle.h"
#include "codec/formats/parsing/integers.h"
#include "codec/formats/writing/png_rows.h"

namespace tessera::formats {
namespace {

using metadata::append_integer;
using namespace std::string_view_literals;

// A strip starts with no history, which costs little at 16 times deflate's window.
constexpr size_t kStripBytes = 512 << 10;
constexpr std::string_view kZlibHeader = "\x78\x9C";

struct Method {
  PngFilter filter;
  int level;
  int strategy;
};

// Raw deflate blocks that end on a byte, so that the next strip's can follow them.
Bytes deflated(ByteSpan data, int level, int strategy, bool last) {
  z_stream stream{};
  if (deflateInit2(&stream, level, Z_DEFLATED, -MAX_WBITS, 8, strategy) != Z_OK) {
    throw std::bad_alloc();
  }
  const CHandle<z_stream, deflateEnd> owner(&stream);
  constexpr size_t kFlushBytes = 16;
  Buffer<uint8_t> out(deflateBound(&stream, data.size()) + kFlushBytes);
  stream.next_in = data.data();
  stream.avail_in = data.size();
  stream.next_out = out.data();
  stream.avail_out = out.size();
  if (deflate(&stream, last ? Z_FINISH : Z_SYNC_FLUSH) < 0 || stream.avail_out == 0) {
    throw Error(ErrorKind::kInternal, "internal_error", "Deflating the PNG failed.");
  }
  return {out.data(), stream.next_out};
}

// Looking for repeats is slow and gains little in a photo, while in a drawing it gains the most,
// and often with no filter. So each strip takes the method that does best on a sample of its rows.
Method method_for(const PngRows& rows, int top, int bottom, Effort effort) {
  if (effort == Effort::kFast) return {PngFilter::kUp, 1, Z_DEFAULT_STRATEGY};
  const int level = effort == Effort::kMax ? 8 : 6;
  const std::array<Method, 3> methods = {{{PngFilter::kAdaptive, level, Z_RLE},
                                          {PngFilter::kAdaptive, level, Z_FILTERED},
                                          {PngFilter::kNone, level, Z_DEFAULT_STRATEGY}}};
  constexpr size_t kSampleBytes = 32 << 10;
  const int height = bottom - top;
  const int sampled = effort == Effort::kMax
                          ? height
                          : std::min(height, static_cast<int>(kSampleBytes / rows.row_bytes()) + 2);
  const int first = top + (height - sampled) / 2;
  std::array<double, 3> sizes{};
  for (size_t i = 0; i < methods.size(); ++i) {
    const Bytes sample = rows.filtered(first, first + sampled, methods[i].filter);
    sizes[i] = static_cast<double>(deflated(sample, level, methods[i].strategy, true).size());
  }
  // A sample that is nearly flat says nothing of the repeats in the rest.
  if (effort != Effort::kMax) sizes[0] = sizes[0] * 0.98 + 256;
  return methods[std::ranges::min_element(sizes) - sizes.begin()];
}

void append_chunk(Bytes& file, std::string_view type, std::initializer_list<ByteSpan> parts) {
  const size_t start = file.size();
  append_integer(file, 4, 0);
  append(file, as_bytes(type));
  for (const ByteSpan part : parts) append(file, part);
  metadata::write_integer(file, start, 4, file.size() - start - 8);
  append_integer(file, 4, crc32_z(0, &file[start + 4], file.size() - start - 4));
}

Bytes big_endian(uint32_t value) {
  Bytes bytes;
  append_integer(bytes, 4, value);
  return bytes;
}

void append_labels(Bytes& file, const Labels& labels) {
  if (labels.hdr) {
    const std::array<uint8_t, 4> codes = {static_cast<uint8_t>(labels.hdr->primaries),
                                          static_cast<uint8_t>(labels.hdr->transfer), 0, 1};
    append_chunk(file, "cICP", {codes});
  }
  if (!labels.icc.empty()) {
    append_chunk(file, "iCCP",
                 {as_bytes("ICC profile\0\0"sv), as_bytes(kZlibHeader),
                  deflated(labels.icc, 6, Z_DEFAULT_STRATEGY, true),
                  big_endian(adler32_z(1, labels.icc.data(), labels.icc.size()))});
  }
  if (labels.resolution) {
    const auto per_metre = [](double per_inch) {
      return big_endian(std::lround(std::clamp(per_inch / 0.0254, 1.0, double{INT32_MAX})));
    };
    append_chunk(
        file, "pHYs",
        {per_metre(labels.resolution->across), per_metre(labels.resolution->down), Bytes{1}});
  }
  if (!labels.exif.empty()) append_chunk(file, "eXIf", {labels.exif});
  if (!labels.xmp.empty()) {
    append_chunk(file, "iTXt", {as_bytes("XML:com.adobe.xmp\0\0\0\0\0"sv), as_bytes(labels.xmp)});
  }
}

void append_palette(Bytes& file, const Palette& palette) {
  Bytes colours;
  Bytes alphas;
  for (const Palette::Colour& colour : palette.colours()) {
    append(colours, {colour.data(), 3});
    if (colour[3] < 255) alphas.push_back(colour[3]);
  }
  append_chunk(file, "PLTE", {colours});
  if (!alphas.empty()) append_chunk(file, "tRNS", {alphas});
}

void append_pixels(Bytes& file, const PngRows& rows, Effort effort, const Executor& executor) {
  struct Strip {
    Bytes data;
    uLong checksum = 0;
    z_off_t length = 0;
  };
  const int strip_rows = static_cast<int>(kStripBytes / rows.row_bytes()) + 1;
  std::vector<Strip> strips((rows.height() + strip_rows - 1) / strip_rows);
  executor.parallel_for(strips.size(), [&](size_t index) {
    const int top = static_cast<int>(index) * strip_rows;
    const int bottom = std::min(top + strip_rows, rows.height());
    const Method method = method_for(rows, top, bottom, effort);
    const Bytes data = rows.filtered(top, bottom, method.filter);
    strips[index] = {deflated(data, method.level, method.strategy, bottom == rows.height()),
                     adler32_z(1, data.data(), data.size()), static_cast<z_off_t>(data.size())};
  });

  constexpr size_t kFramingBytes = 32;
  size_t total = file.size();
  for (const Strip& strip : strips) total += strip.data.size() + kFramingBytes;
  file.reserve(total);
  uLong checksum = 1;
  for (Strip& strip : strips) {
    checksum = adler32_combine(checksum, strip.checksum, strip.length);
    append_chunk(file, "IDAT",
                 {as_bytes(&strip == &strips.front() ? kZlibHeader : ""), strip.data,
                  &strip == &strips.back() ? big_endian(checksum) : Bytes()});
    strip.data = Bytes();
  }
}

// A palette is RGB, so a grey profile can't go with it. It also has to pay for its own bytes.
std::optional<Palette> palette_for(ImageView bytes, SampleFormat format, const Labels& labels) {
  if (format.colours == 1 && !labels.icc.empty()) return std::nullopt;
  std::optional<Palette> palette = Palette::of(bytes, format);
  const size_t most = format.channels() == 1 ? 16 : bytes.size().pixels() / 4;
  return palette && palette->colours().size() <= most ? palette : std::nullopt;
}

}  // namespace

Bytes write_png(ImageView bytes, SampleFormat format, const Labels& labels, Effort effort,
                const Executor& executor) {
  const std::optional<Palette> palette =
      effort == Effort::kFast ? std::nullopt : palette_for(bytes, format, labels);
  const PngRows rows(bytes, format, palette ? &*palette : nullptr);
  const std::array<uint8_t, 5> coding = {static_cast<uint8_t>(rows.bit_depth()),
                                         static_cast<uint8_t>(rows.colour_type())};
  Bytes file = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
  append_chunk(file, "IHDR", {big_endian(bytes.width), big_endian(bytes.height), coding});
  append_labels(file, labels);
  if (palette) append_palette(file, *palette);
  append_pixels(file, rows, effort, executor);
  append_chunk(file, "IEND", {});
  return file;
}

PngMemory png_memory(Size size, SampleFormat format, size_t threads) {
  constexpr size_t kDeflaterBytes = 512 << 10;
  const size_t row = static_cast<size_t>(size.width) * format.pixel_bytes() + 1;
  const size_t file = row * size.height / 256 * 257 + 2048;
  // The heap may keep the strips' memory while the file fills.
  return {file, 2 * file + threads * (kDeflaterBytes + 3 * kStripBytes + 8 * row)};
}

}  // namespace tessera::formats
