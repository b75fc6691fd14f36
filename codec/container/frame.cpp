#include "codec/container/frame.h"

#include <zlib.h>

#include <algorithm>
#include <array>
#include <optional>

namespace tessera::container {
namespace {

constexpr std::array<uint8_t, 4> kSignature = {0x89, 'T', 'S', 'R'};
constexpr size_t kVersionAt = 4;
constexpr size_t kLengthAt = 5;
constexpr int kLengthBytes = 6;
constexpr size_t kPreambleBytes = kLengthAt + kLengthBytes;
constexpr int kChecksumBytes = 4;
static_assert(kFrameBytes == kPreambleBytes + kChecksumBytes);

constexpr std::array kVersions = {Version::kStudy, Version::kArchive};

std::string to_text(Version version) { return std::to_string(static_cast<int>(version)); }

Bytes preamble(size_t file_bytes, Version version) {
  Bytes out(kSignature.begin(), kSignature.end());
  out.push_back(static_cast<uint8_t>(version));
  put_integer(out, file_bytes, kLengthBytes);
  return out;
}

ByteSpan contents(ByteSpan file) { return file.subspan(kPreambleBytes, file.size() - kFrameBytes); }

// Of the file as it would be with a correct preamble, whatever its own says.
uint32_t checksum(ByteSpan file, Version version) {
  const Bytes start = preamble(file.size(), version);
  const ByteSpan rest = contents(file);
  return crc32_z(crc32_z(0, start.data(), start.size()), rest.data(), rest.size());
}

// Nothing if the contents aren't whole.
std::optional<Version> version_by_checksum(ByteSpan file) {
  if (file.size() < kFrameBytes) return std::nullopt;
  const uint64_t stated = ByteReader(file.last(kChecksumBytes)).integer(kChecksumBytes);
  for (const Version version : kVersions) {
    if (checksum(file, version) == stated) return version;
  }
  return std::nullopt;
}

bool starts_with_signature(ByteSpan file) {
  const size_t count = std::min(file.size(), kSignature.size());
  return count > 0 && std::equal(kSignature.begin(), kSignature.begin() + count, file.begin());
}

uint64_t stated_length(ByteSpan file) {
  return ByteReader(file.subspan(kLengthAt)).integer(kLengthBytes);
}

Error truncated_stream(const std::string& where) {
  return {ErrorKind::kUnprocessable, "truncated_stream",
          "The .tsr stream is cut off " + where + ". Send the whole file."};
}

void check_version(Version stated, std::optional<Version> whole) {
  if (stated < kVersions.front()) throw damaged_stream("there is no format version 0");
  const bool is_newer = stated > kVersions.back();
  if (whole && *whole != stated) {
    throw damaged_stream(std::string("it claims ") + (is_newer ? "a newer" : "another") +
                         " format version (" + to_text(stated) +
                         "), but its checksum is that of a version " + to_text(*whole) + " stream");
  }
  if (is_newer) {
    throw newer_version("its format version is " + to_text(stated) + ", and this reads up to " +
                        to_text(kVersions.back()));
  }
}

// The checksum covers the preamble, so it tells a damaged version or length field from a stream
// that really is newer or cut off.
void check_frame(ByteSpan file) {
  const std::optional<Version> whole = version_by_checksum(file);
  if (!starts_with_signature(file)) throw damaged_stream("its signature is wrong");
  if (file.size() > kVersionAt) check_version(Version{file[kVersionAt]}, whole);
  if (file.size() < kPreambleBytes) throw truncated_stream("inside its header");
  const uint64_t length = stated_length(file);
  if (whole && length == file.size()) return;
  if (whole) throw damaged_stream("its length field is wrong");
  if (length > file.size()) {
    throw truncated_stream("after " + std::to_string(file.size()) + " of its " +
                           std::to_string(length) + " bytes");
  }
  if (length < file.size() && version_by_checksum(file.first(length))) {
    throw damaged_stream(std::to_string(file.size() - length) + " stray bytes follow its end");
  }
  throw damaged_stream("its CRC-32 checksum doesn't match");
}

}  // namespace

Error newer_version(const std::string& what) {
  return {ErrorKind::kUnprocessable, "newer_version",
          "The .tsr stream is from a newer version of Tessera: " + what + ". Upgrade to open it."};
}

Bytes start_frame() { return Bytes(kPreambleBytes); }

void finish_frame(Bytes& file, Version version) {
  put_integer(file, 0, kChecksumBytes);
  seal_frame(file, version);
}

void seal_frame(Bytes& file, Version version) {
  if (file.size() < kFrameBytes) return;
  std::ranges::copy(preamble(file.size(), version), file.begin());
  const uint32_t sum = checksum(file, version);
  file.erase(file.end() - kChecksumBytes, file.end());
  put_integer(file, sum, kChecksumBytes);
}

bool is_framed(ByteSpan file) {
  // One byte can't tell this signature from PNG's.
  if (file.size() > 1 && starts_with_signature(file)) return true;
  return file.size() >= kFrameBytes && stated_length(file) == file.size() &&
         version_by_checksum(file);
}

bool has_version(ByteSpan file, Version version) {
  return file.size() > kVersionAt && Version{file[kVersionAt]} == version && is_framed(file);
}

ByteSpan open_frame(ByteSpan file, Version version) {
  check_frame(file);
  if (Version{file[kVersionAt]} == version) return contents(file);
  throw unsupported_format(
      version == Version::kArchive
          ? "The .tsr stream holds a study codec's picture, and isn't the archive of a JPEG."
          : "The .tsr stream is the archive of a JPEG. Restore it with decompress, and use that.");
}

}  // namespace tessera::container
