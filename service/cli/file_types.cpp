#include "service/cli/file_types.h"

#include <algorithm>
#include <array>

#include "api/option.h"
#include "api/spelling.h"
#include "tessera/tessera.h"

namespace tessera::service {
namespace {

namespace fs = std::filesystem;

struct FileType {
  std::string_view format;
  std::string_view extensions;
  bool read = true;
};

constexpr std::array kFileTypes = {
    FileType{"jpeg", ".jpg .jpeg .jpe .jfif .jif"},
    FileType{"png", ".png .apng"},
    FileType{"webp", ".webp"},
    FileType{"avif", ".avif"},
    FileType{"heif", ".heic .heif .hif"},
    FileType{"tiff", ".tiff .tif"},
    FileType{"gif", ".gif"},
    FileType{"bmp", ".bmp"},
    FileType{"pnm", ".pnm .ppm .pgm"},
    FileType{"pbm", ".pbm"},
    FileType{"tsr", kStreamExtension},
    FileType{"raw", ".dng .cr2 .cr3 .crw .nef .nrw .arw .sr2 .raf .orf .rw2 .pef .srw .3fr", false},
    FileType{"jxl", ".jxl", false},
    FileType{"jpeg 2000", ".jp2 .j2k .jpf .jpx", false},
    FileType{"pdf", ".pdf", false},
    FileType{"svg", ".svg", false},
    FileType{"psd", ".psd", false},
    FileType{"ico", ".ico", false},
    FileType{"tga", ".tga", false},
    FileType{"exr", ".exr", false},
    FileType{"qoi", ".qoi", false},
    FileType{"jxr", ".jxr .wdp", false},
    FileType{"pam", ".pam", false},
    FileType{"pfm", ".pfm", false},
    FileType{"hdr", ".hdr", false},
    FileType{"dds", ".dds", false},
    FileType{"pcx", ".pcx", false},
    FileType{"eps", ".eps", false},
    FileType{"xcf", ".xcf", false},
    FileType{"video", ".mp4 .m4v .mov .webm .mkv .avi", false},
    FileType{"zip", ".zip", false},
    FileType{"gzip", ".gz", false},
    FileType{"json", ".json", false},
};

const FileType* type_of(const fs::path& path) {
  const std::string extension = extension_of(path);
  const auto found = std::ranges::find_if(kFileTypes, [&](const FileType& type) {
    return std::ranges::count(api::split(type.extensions, ' '), extension) > 0;
  });
  return found == kFileTypes.end() ? nullptr : &*found;
}

}  // namespace

std::string extension_of(const fs::path& path) {
  return api::lower_case(api::trimmed(path.extension().native()));
}

std::string_view format_named_by(const fs::path& path) {
  const auto written =
      std::ranges::find(output_formats(), extension_of(path), &OutputFormat::extension);
  if (written != output_formats().end()) return written->name;
  const FileType* type = type_of(path);
  return type != nullptr ? type->format : "";
}

std::string extension_for(std::string_view format) {
  const auto written = std::ranges::find(output_formats(), format, &OutputFormat::name);
  if (written != output_formats().end()) return std::string(written->extension);
  const auto known = std::ranges::find(kFileTypes, format, &FileType::format);
  return std::string(known != kFileTypes.end() ? api::split(known->extensions, ' ').front() : "");
}

bool named_like_an_image(const fs::path& path) {
  const FileType* type = type_of(path);
  // macOS keeps a file's attributes in ._NAME on other systems' disks.
  return type != nullptr && type->read && !path.filename().native().starts_with("._");
}

bool named_like_a_raw_file(const fs::path& path) { return format_named_by(path) == "raw"; }

}  // namespace tessera::service
