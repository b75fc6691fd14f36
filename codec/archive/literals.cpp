#include "codec/archive/literals.h"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>

#include "codec/container/fields.h"

namespace tessera::archive {
namespace {

constexpr int kRawDeflate = -MAX_WBITS;

// Ends a z_stream without freeing it. Sizes fit zlib's 32 bits, because an original's does.
using StreamEnder = std::unique_ptr<z_stream, int (*)(z_stream*)>;

// False if the result doesn't fit `out`, which is otherwise cut to its size.
bool deflate_into(Bytes& out, ByteSpan file, const std::vector<Extent>& extents) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, kRawDeflate, 8,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const StreamEnder ender(&stream, deflateEnd);
  stream.next_out = out.data();
  stream.avail_out = out.size();
  for (const Extent& extent : extents) {
    stream.next_in = &file[extent.begin];
    stream.avail_in = extent.size();
    if (deflate(&stream, Z_NO_FLUSH) != Z_OK || stream.avail_in > 0) return false;
  }
  if (deflate(&stream, Z_FINISH) != Z_STREAM_END) return false;
  out.resize(stream.total_out);
  return true;
}

bool inflate_into(std::span<uint8_t> file, const std::vector<Extent>& extents, ByteSpan deflated) {
  z_stream stream{};
  if (inflateInit2(&stream, kRawDeflate) != Z_OK) throw std::bad_alloc();
  const StreamEnder ender(&stream, inflateEnd);
  stream.next_in = deflated.data();
  stream.avail_in = deflated.size();
  for (const Extent& extent : extents) {
    stream.next_out = &file[extent.begin];
    stream.avail_out = extent.size();
    if (inflate(&stream, Z_NO_FLUSH) < Z_OK || stream.avail_out > 0) return false;
  }
  uint8_t excess = 0;
  stream.next_out = &excess;
  stream.avail_out = 1;
  return inflate(&stream, Z_FINISH) == Z_STREAM_END && stream.avail_out == 1 &&
         stream.total_in == deflated.size();
}

}  // namespace

Literals gather_literals(ByteSpan file, const std::vector<Extent>& extents) {
  size_t size = 0;
  for (const Extent& extent : extents) size += extent.size();
  Literals literals = {Bytes(size)};
  literals.deflated = deflate_into(literals.bytes, file, extents);
  if (literals.deflated) return literals;
  literals.bytes.clear();
  for (const Extent& extent : extents) {
    append(literals.bytes, file.subspan(extent.begin, extent.size()));
  }
  return literals;
}

void scatter_literals(const Layout& layout, std::span<uint8_t> file) {
  const std::vector<Extent> extents = literal_extents(layout);
  if (layout.literals_are_deflated) {
    if (inflate_into(file, extents, layout.literals)) return;
    throw container::damaged_stream("its headers and metadata don't inflate to their size");
  }
  container::ByteReader in(layout.literals);
  for (const Extent& extent : extents) {
    std::ranges::copy(in.take(extent.size()), &file[extent.begin]);
  }
  in.expect_end();
}

}  // namespace tessera::archive
