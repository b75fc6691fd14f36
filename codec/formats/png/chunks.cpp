#include "codec/formats/png/chunks.h"

#include <zlib.h>

#include "codec/formats/parsing/integers.h"
#include "codec/formats/parsing/unreadable.h"
#include "codec/image/damage.h"

namespace tessera::formats::png {
namespace {

using namespace std::string_view_literals;
using metadata::read_integer;

constexpr std::string_view kSignature = "\x89PNG\r\n\x1A\n";
constexpr std::string_view kEnd = "\0\0\0\0IEND\xAE\x42\x60\x82"sv;
constexpr size_t kFramingBytes = 12;

// Far more than any real file has, apart from its image data and frames.
constexpr size_t kMostChunks = 4096;

// A value of IHDR's colour type, and one of its bits.
constexpr uint64_t kIndexed = 3;
constexpr uint64_t kHasAlpha = 4;

class Sorter {
 public:
  explicit Sorter(ByteSpan file) { chunks_.pixel_stream.push_back(file.first(kSignature.size())); }

  // `whole` may be a cut-off chunk.
  void add_image_data(ByteSpan whole) {
    // libspng wants tRNS after PLTE, wherever the file has it, and not beside an alpha channel.
    if (!saw_image_data_ && !transparency_.empty() && (colour_type_ & kHasAlpha) == 0) {
      add_to_stream(transparency_);
      chunks_.has_transparency = true;
    }
    ByteSpan& last = chunks_.pixel_stream.back();
    if (saw_image_data_ && last.data() + last.size() == whole.data()) {
      last = {last.data(), last.size() + whole.size()};
    } else {
      add_to_stream(whole);
    }
    saw_image_data_ = true;
  }

  void add(Chunk chunk) {
    const std::string_view type = chunk.type();
    if (type == "IDAT") return add_image_data(chunk.whole);
    if (type == "CgBI") throw not_readable("Apple's private variant of PNG (CgBI)");
    const bool critical = (type[0] & 0x20) == 0;
    if (type == "tRNS") {
      if (transparency_.empty()) transparency_ = chunk.whole;
    } else if (critical) {
      if (type == "IHDR") colour_type_ = read_integer(chunk.data(), 9, 1);
      // Any other image's palette is only a suggestion.
      if (saw_image_data_ || (type == "PLTE" && colour_type_ != kIndexed)) return;
      add_to_stream(chunk.whole);
    } else if (type != "fdAT" && type != "fcTL" && chunks_.ancillary.size() < kMostChunks) {
      chunks_.ancillary.push_back(chunk);
    }
  }

  Chunks finish(bool cut_off, bool within_image_data) {
    if (!saw_image_data_) throw unreadable_error("PNG", {cut_off, "it has no image data"});
    if (!within_image_data) add_to_stream(as_bytes(kEnd));
    chunks_.cut_off = cut_off;
    return std::move(chunks_);
  }

 private:
  void add_to_stream(ByteSpan piece) {
    if (chunks_.pixel_stream.size() == kMostChunks) {
      throw unreadable_error("PNG", {false, "its chunks are out of order"});
    }
    chunks_.pixel_stream.push_back(piece);
  }

  Chunks chunks_;
  uint64_t colour_type_ = 0;
  ByteSpan transparency_;
  bool saw_image_data_ = false;
};

}  // namespace

bool Chunk::checksum_matches() const {
  return crc32_z(0, whole.data() + 4, whole.size() - 8) == read_integer(whole, whole.size() - 4, 4);
}

Chunks sort_chunks(ByteSpan file) {
  if (!as_text(file).starts_with(kSignature)) {
    throw unreadable_error("PNG", {kSignature.starts_with(as_text(file)),
                                   "its signature is wrong, as after a transfer in text mode"});
  }
  Sorter sorter(file);
  ByteSpan rest = file.subspan(kSignature.size());
  while (rest.size() >= kFramingBytes) {
    const size_t size = kFramingBytes + read_integer(rest, 0, 4);
    if (size > rest.size()) break;
    const Chunk chunk{rest.first(size)};
    if (chunk.type() == "IEND") return sorter.finish(false, false);
    sorter.add(chunk);
    rest = rest.subspan(size);
  }
  const bool within_image_data = rest.size() >= 8 && Chunk{rest}.type() == "IDAT";
  if (within_image_data) sorter.add_image_data(rest);
  return sorter.finish(true, within_image_data);
}

}  // namespace tessera::formats::png
