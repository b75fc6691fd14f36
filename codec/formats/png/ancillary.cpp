#include "codec/formats/png/ancillary.h"

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>

#include "codec/base/c_handle.h"
#include "codec/formats/colour/profile.h"
#include "codec/formats/metadata/iptc.h"
#include "codec/formats/metadata/resolution.h"
#include "codec/formats/metadata/text.h"
#include "codec/formats/metadata/warnings.h"
#include "codec/formats/parsing/integers.h"
#include "codec/formats/png/notes.h"
#include "codec/formats/reading/embedded.h"

namespace tessera::formats::png {
namespace {

using metadata::read_integer;

// For all of a file's text together, and again for its profile.
constexpr size_t kMostInflatedBytes = size_t{8} << 20;

// Absent if the stream is damaged or would pass `budget`, which it draws on either way.
std::optional<std::string> inflate_within(std::string_view packed, size_t& budget) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) throw std::bad_alloc();
  const CHandle<z_stream, inflateEnd> owner(&stream);
  stream.next_in = as_bytes(packed).data();
  stream.avail_in = packed.size();
  std::string text;
  std::array<uint8_t, 16384> piece{};
  for (int status = Z_OK; status == Z_OK && budget > 0;) {
    stream.next_out = piece.data();
    stream.avail_out = std::min(piece.size(), budget);
    status = inflate(&stream, Z_NO_FLUSH);
    const ByteSpan made(piece.data(), stream.next_out);
    text += as_text(made);
    budget -= made.size();
    if (status == Z_STREAM_END) return text;
  }
  return {};
}

std::string_view after(std::string_view text, size_t count) {
  return text.substr(std::min(count, text.size()));
}

std::string_view after_next(std::string_view text, char separator) {
  const size_t at = text.find(separator);
  return at == std::string_view::npos ? std::string_view() : text.substr(at + 1);
}

bool is_text(const Chunk& chunk) {
  return chunk.type() == "tEXt" || chunk.type() == "zTXt" || chunk.type() == "iTXt";
}

std::string_view keyword_of(const Chunk& chunk) {
  const std::string_view start = as_text(chunk.data()).substr(0, 80);
  return start.substr(0, start.find('\0'));
}

// What follows the keyword in a text or iCCP chunk.
std::optional<std::string> content_of(const Chunk& chunk, size_t& budget) {
  if (chunk.whole.size() > kMostInflatedBytes || !chunk.checksum_matches()) return {};
  std::string_view rest = after_next(as_text(chunk.data()), '\0');
  bool packed = chunk.type() != "tEXt";
  if (chunk.type() == "iTXt") {
    packed = rest.starts_with('\1');
    rest = after_next(after_next(after(rest, 2), '\0'), '\0');  // language and translated keyword
  } else if (packed) {
    rest = after(rest, 1);
  }
  if (packed) return inflate_within(rest, budget);
  if (rest.size() > budget) return {};
  budget -= rest.size();
  return std::string(rest);
}

// An empty line, the profile's name, its length, and then lines of hexadecimal.
Bytes decode_raw_profile(std::string_view text) {
  for (int line = 0; line < 3; ++line) text = after_next(text, '\n');
  Bytes bytes;
  bytes.reserve(text.size() / 2);
  bool high = true;
  for (const char letter : text) {
    if (letter < '0') continue;
    const int digit = (letter <= '9' ? letter : letter + 9) & 15;
    if (high) bytes.push_back(digit << 4);
    if (!high) bytes.back() |= digit;
    high = !high;
  }
  return bytes;
}

// What the text chunks hold. The last two join the EXIF and the XMP once those are known.
struct Texts {
  Metadata found;
  Bytes photoshop;
  std::vector<metadata::Note> notes;
  bool repeats_exif = false;
};

void take_raw_profile(std::string_view name, const Bytes& bytes, Texts& texts) {
  Metadata& found = texts.found;
  if (name == "xmp") {
    if (found.xmp.empty()) found.xmp = as_text(bytes);
  } else if (name == "exif" || name == "APP1") {
    if (found.exif.empty()) found.exif = exif_within(bytes);
  } else if (name == "icc" || name == "icm") {
    found.icc = bytes;
  } else if (as_text(bytes).starts_with("8BIM")) {
    if (texts.photoshop.empty()) texts.photoshop = bytes;
  } else if (name == "iptc") {
    if (found.iptc.empty()) found.iptc = bytes;
  } else {
    note_uncarried("PNG text chunks", found);
  }
}

void take_note(const Chunk& chunk, Texts& texts) {
  constexpr size_t kMostNotes = 16;
  constexpr size_t kLongestNote = 16 << 10;
  const std::string_view keyword = keyword_of(chunk);
  // ImageMagick records the times of the file that it read, and spells out the EXIF.
  if (keyword.starts_with("date:")) return;
  if (keyword.starts_with("exif:")) {
    texts.repeats_exif = true;
    return;
  }
  auto note = texts.notes.size() < kMostNotes ? note_for_keyword(keyword) : std::nullopt;
  size_t allowance = kLongestNote;
  const auto text = note ? content_of(chunk, allowance) : std::nullopt;
  if (!note || !text) return note_uncarried("PNG text chunks", texts.found);
  note->text = note->exif_text = metadata::clean_text(*text);
  texts.notes.push_back(std::move(*note));
}

void take_text(const Chunk& chunk, size_t& budget, Texts& texts, Warnings& warnings) {
  constexpr std::string_view kRawProfile = "Raw profile type ";
  const std::string_view keyword = keyword_of(chunk);
  if (keyword != "XML:com.adobe.xmp" && !keyword.starts_with(kRawProfile)) {
    return take_note(chunk, texts);
  }
  std::optional<std::string> text = content_of(chunk, budget);
  if (!text) {
    // One warning stands for any number of such chunks.
    if (!warnings.empty()) return;
    warnings.push_back(metadata::metadata_dropped(
        "A metadata chunk of the PNG file is damaged or holds over 8 MiB, and was left out."));
  } else if (keyword.starts_with(kRawProfile)) {
    take_raw_profile(keyword.substr(kRawProfile.size()), decode_raw_profile(*text), texts);
  } else {
    texts.found.xmp = std::move(*text);
  }
}

const Chunk* find_chunk(const Chunks& chunks, std::string_view type) {
  const auto found = std::ranges::find(chunks.ancillary, type, &Chunk::type);
  return found == chunks.ancillary.end() ? nullptr : &*found;
}

// Empty unless the chunk is there, intact and `size` long.
ByteSpan fixed_data(const Chunks& chunks, std::string_view type, size_t size) {
  const Chunk* chunk = find_chunk(chunks, type);
  const bool valid = chunk != nullptr && chunk->data().size() == size && chunk->checksum_matches();
  return valid ? chunk->data() : ByteSpan();
}

Bytes profile_from_gamma(const Chunks& chunks, bool grey, Warnings& warnings) {
  constexpr double kUnit = 100000;
  Chromaticities primaries = kSrgbChromaticities;
  if (const ByteSpan data = fixed_data(chunks, "cHRM", 32); !data.empty()) {
    for (size_t i = 0; i < primaries.size(); ++i) {
      primaries[i] = static_cast<double>(read_integer(data, 4 * i, 4)) / kUnit;
    }
  }
  const auto inverse = static_cast<double>(read_integer(fixed_data(chunks, "gAMA", 4), 0, 4));
  return profile_for(primaries, inverse > 0 ? std::optional(kUnit / inverse) : std::nullopt, grey,
                     warnings);
}

// pHYs gives pixels to the metre, or else only their shape.
Bytes resolution_as_jfif(const Chunks& chunks) {
  const ByteSpan data = fixed_data(chunks, "pHYs", 9);
  if (data.empty()) return {};
  return metadata::jfif_stating(read_integer(data, 0, 4), read_integer(data, 4, 4), data[8] == 1);
}

}  // namespace

Metadata read_descriptions(const Chunks& chunks, Warnings& warnings) {
  Texts texts;
  Metadata& found = texts.found;
  found.jfif = resolution_as_jfif(chunks);
  size_t budget = kMostInflatedBytes;
  for (const Chunk& chunk : chunks.ancillary) {
    if (is_text(chunk)) take_text(chunk, budget, texts, warnings);
    if (is_accounted_for(chunk)) continue;
    note_uncarried("the PNG chunk " + metadata::printable_name(chunk.type()), found);
  }
  if (const Chunk* chunk = find_chunk(chunks, "eXIf")) {
    if (chunk->whole.size() <= kMostInflatedBytes && chunk->checksum_matches()) {
      found.exif = exif_within(chunk->data());
    } else {
      warnings.push_back(metadata::metadata_damaged("The EXIF"));
    }
  }
  if (texts.repeats_exif && found.exif.empty()) note_uncarried("PNG text chunks", found);
  // ImageMagick writes IPTC both by itself and among Photoshop's resources.
  Bytes iptc = std::exchange(found.iptc, {});
  metadata::read_photoshop_resources(texts.photoshop, found);
  if (!iptc.empty()) found.iptc = std::move(iptc);
  if (auto time = note_for_time(fixed_data(chunks, "tIME", 7))) texts.notes.push_back(*time);
  metadata::add_notes(texts.notes, found);
  return std::move(found);
}

// The PNG specification ranks cICP first, then iCCP, sRGB, and gAMA with cHRM. A file with both of
// the first two means the same by them, and its own profile is kept.
Bytes read_profile(const Chunks& chunks, bool grey, Warnings& warnings) {
  if (const Chunk* chunk = find_chunk(chunks, "iCCP")) {
    size_t budget = kMostInflatedBytes;
    if (const auto icc = content_of(*chunk, budget)) return {icc->begin(), icc->end()};
    warnings.push_back(profile_dropped("it is damaged or over 8 MiB"));
    return {};
  }
  if (const auto space = read_cicp(chunks)) return profile_for(*space, grey, warnings);
  if (find_chunk(chunks, "sRGB") != nullptr) return {};
  return profile_from_gamma(chunks, grey, warnings);
}

bool states_colour(const Chunks& chunks) {
  return std::ranges::any_of(std::array{"iCCP", "cICP", "sRGB", "cHRM", "gAMA"},
                             [&](const char* type) { return find_chunk(chunks, type) != nullptr; });
}

std::optional<Cicp> read_cicp(const Chunks& chunks) {
  const ByteSpan data = fixed_data(chunks, "cICP", 4);
  if (data.empty()) return {};
  return Cicp{data[0], data[1], Cicp::kUnspecified, data[3] != 0};
}

int count_frames(const Chunks& chunks) {
  const uint64_t stated = read_integer(fixed_data(chunks, "acTL", 8), 0, 4);
  return static_cast<int>(std::clamp<uint64_t>(stated, 1, INT32_MAX));
}

bool is_animated(const Chunks& chunks) { return count_frames(chunks) > 1; }

size_t ancillary_memory(const Chunks& chunks) {
  constexpr size_t kBestDeflateRatio = 1032;
  size_t bytes = 0;
  for (const Chunk& chunk : chunks.ancillary) {
    const bool may_be_packed = chunk.type() == "iCCP" || (is_text(chunk) && chunk.type() != "tEXt");
    bytes += chunk.whole.size() * (may_be_packed ? kBestDeflateRatio : 1);
  }
  // A growing string is copied, and so is its result.
  return 3 * std::min(bytes, 2 * kMostInflatedBytes);
}

}  // namespace tessera::formats::png
