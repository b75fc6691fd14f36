#include "codec/formats/identify.h"

#include <algorithm>
#include <optional>

#include "codec/formats/parsing/integers.h"
#include "codec/formats/raw/contents.h"

namespace tessera::formats {
namespace {

using namespace std::string_view_literals;
using metadata::Endian;
using metadata::read_integer;

struct Signature {
  size_t offset;
  std::string_view bytes;
  std::string_view what;
};

constexpr std::array kOtherSignatures = {
    Signature{6, "HEAPCCDR", "a Canon camera raw file (CRW)"},
    Signature{0, "\x89TSR", "a .tsr stream, which only decompress opens"},
    Signature{0, "%PDF", "a PDF document"},
    Signature{0, "%!PS", "a PostScript document"},
    Signature{0, "\xFF\x0A", "a JPEG XL image"},
    Signature{4, "JXL \r\n", "a JPEG XL image"},
    Signature{4, "jP  \r\n", "a JPEG 2000 image"},
    Signature{0, "\xFF\x4F\xFF\x51", "a JPEG 2000 image"},
    Signature{0, "II\xBC", "a JPEG XR image"},
    Signature{0, "8BPS", "a Photoshop document"},
    Signature{0, "gimp xcf", "a GIMP document"},
    Signature{0, "v/1\x01", "an OpenEXR image"},
    Signature{0, "#?RADIANCE", "a Radiance HDR image"},
    Signature{0, "PF\n", "a floating-point PFM image"},
    Signature{0, "Pf\n", "a floating-point PFM image"},
    Signature{0, "qoif", "a QOI image"},
    Signature{0, "DDS ", "a DirectDraw texture"},
    Signature{128, "DICM", "a DICOM file"},
    Signature{4, "ftypM4A ", "an audio file (M4A)"},
    Signature{4, "ftypqt  ", "a video (QuickTime)"},
    Signature{4, "ftyp", "a video (MP4)"},
    Signature{4, "moov", "a video (QuickTime)"},
    Signature{4, "mdat", "a video (QuickTime)"},
    Signature{4, "wide", "a video (QuickTime)"},
    Signature{0, "\x1A\x45\xDF\xA3", "a video (Matroska or WebM)"},
    Signature{8, "AVI ", "a video (AVI)"},
    Signature{0, "\0\0\x01\xBA"sv, "a video (MPEG)"},
    Signature{0, "FLV\x01", "a video (Flash)"},
    Signature{0, "\x30\x26\xB2\x75", "a video (Windows Media)"},
    Signature{0, "\0\0\x01\0"sv, "a Windows icon"},
    Signature{0, "OggS", "an audio or video file (Ogg)"},
    Signature{8, "WAVE", "an audio file (WAV)"},
    Signature{0, "ID3", "an audio file (MP3)"},
    Signature{0, "PK\x03\x04", "a ZIP archive"},
    Signature{0, "\x1F\x8B", "a gzip archive"},
    Signature{0, "data:", "a data URL, not the bytes that it encodes"},
    Signature{0, "/9j/", "a JPEG in base64, not its bytes"},
    Signature{0, "iVBORw0KGg", "a PNG in base64, not its bytes"},
    Signature{0, "http://", "a URL, and Tessera never fetches one"},
    Signature{0, "https://", "a URL, and Tessera never fetches one"},
};

bool has(ByteSpan file, size_t offset, std::string_view bytes) {
  return offset <= file.size() && as_text(file).substr(offset).starts_with(bytes);
}

void refuse_if_any(ByteSpan file, std::span<const Signature> signatures) {
  for (const Signature& signature : signatures) {
    if (has(file, signature.offset, signature.bytes)) throw not_readable(signature.what);
  }
}

// By the major and the compatible brands.
std::optional<Format> heif_kind(ByteSpan file) {
  if (!has(file, 4, "ftyp")) return {};
  const size_t end = std::min<size_t>(read_integer(file, 0, 4), 256);
  std::optional<Format> kind;
  for (size_t at = 8; at < end; at += 4) {
    if (has(file, at, "avif") || has(file, at, "avis")) return Format::kAvif;
    for (const auto* brand : {"heic", "heix", "heim", "heis", "hevc", "hevx", "mif1", "msf1"}) {
      if (has(file, at, brand)) kind = Format::kHeif;
    }
  }
  return kind;
}

bool is_pnm(ByteSpan file) {
  return file.size() > 2 && file[0] == 'P' && file[1] >= '1' && file[1] <= '7' &&
         " \t\r\n#"sv.find(static_cast<char>(file[2])) != std::string_view::npos;
}

// Two letters prove little, so the header's size must be plausible too.
bool is_bmp(ByteSpan file) {
  return has(file, 0, "BM") && read_integer(file, 14, 4, Endian::kLittle) <= 124;
}

bool is_tiff(ByteSpan file) {
  return has(file, 0, "II*\0"sv) || has(file, 0, "MM\0*"sv) || has(file, 0, "II+\0"sv) ||
         has(file, 0, "MM\0+"sv);
}

// A transfer in text mode spoils the signature, which is what it was designed to show.
bool is_png(ByteSpan file) {
  return has(file, 0, "\x89PNG") || (file.size() > 16 && has(file, 12, "IHDR"));
}

std::optional<Format> readable_format(ByteSpan file) {
  if (has(file, 0, "\xFF\xD8\xFF")) return Format::kJpeg;
  if (is_png(file)) return Format::kPng;
  if (has(file, 0, "GIF87a") || has(file, 0, "GIF89a")) return Format::kGif;
  if (has(file, 0, "RIFF") && has(file, 8, "WEBP")) return Format::kWebp;
  if (!raw::kind_of(file).empty()) return Format::kRaw;  // several start like TIFF
  if (is_tiff(file)) return Format::kTiff;
  if (is_bmp(file)) return Format::kBmp;
  if (is_pnm(file)) return Format::kPnm;
  return heif_kind(file);
}

std::string_view describe_unknown(ByteSpan file) {
  const std::string_view start = as_text(file).substr(0, 1024);
  const auto holds = [&](std::string_view word) { return start.find(word) != start.npos; };
  const auto is_control = [](uint8_t byte) { return byte < '\t'; };
  if (file.empty()) return "an empty file";
  if (std::ranges::any_of(start, is_control)) return "not an image of a known format";
  if (holds("<html") || holds("<HTML") || holds("<!DOCTYPE html")) return "an HTML page";
  if (holds("<svg")) return "an SVG drawing";
  if (start.starts_with("--") && holds("Content-Disposition")) {
    return "a multipart form without its Content-Type";
  }
  return start.starts_with('{') ? "JSON text" : "text or other data, not an image";
}

}  // namespace

Format identify(ByteSpan file) {
  if (const auto format = readable_format(file)) return *format;
  refuse_if_any(file, kOtherSignatures);
  throw not_readable(describe_unknown(file));
}

}  // namespace tessera::formats
