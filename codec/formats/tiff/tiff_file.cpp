#include "codec/formats/tiff/tiff_file.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <new>

#include "codec/formats/parsing/integers.h"

namespace tessera::formats::tiff {
namespace {

constexpr size_t kLongestMessage = 160;

}  // namespace

TiffFile::TiffFile(ByteSpan file) : file_(file) {
  message_.reserve(kLongestMessage);  // so that the handlers never throw
  const CHandle<TIFFOpenOptions, TIFFOpenOptionsFree> options(TIFFOpenOptionsAlloc());
  if (!options) throw std::bad_alloc();
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), on_error, this);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), on_warning, this);
  const auto write = [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; };
  const auto close = [](thandle_t) { return 0; };
  const auto size = [](thandle_t self) -> toff_t { return from(self).file_.size(); };
  const auto map = [](thandle_t self, void** base, toff_t* length) {
    *base = const_cast<uint8_t*>(from(self).file_.data());  // only read
    *length = from(self).file_.size();
    return 1;
  };
  const auto unmap = [](thandle_t, void*, toff_t) {};
  handle_.reset(TIFFClientOpenExt("upload", "r", this, read, write, seek, close, size, map, unmap,
                                  options.get()));
  if (handle_) return;
  // The directory usually comes last.
  const bool cut_off = message_.find("read TIFF") != std::string::npos;
  throw unreadable_error(kTiff, {cut_off, cut_off ? "its directory is missing" : message_});
}

void TiffFile::start_decoding() {
  message_.clear();
  decoding_ = true;
}

Damage TiffFile::damage() const {
  if (data_is_cut_off()) return ends_early();
  return {false, complained() ? message_ : "its pixel data is invalid"};
}

bool TiffFile::data_is_cut_off() const {
  const uint32_t pieces = TIFFIsTiled(get()) ? TIFFNumberOfTiles(get()) : TIFFNumberOfStrips(get());
  for (uint32_t i = 0; i < pieces; ++i) {
    if (!metadata::holds(file_, TIFFGetStrileOffset(get(), i), TIFFGetStrileByteCount(get(), i))) {
      return true;
    }
  }
  return false;
}

tmsize_t TiffFile::read(thandle_t self, void* out, tmsize_t wanted) {
  TiffFile& tiff = from(self);
  const ByteSpan rest = tiff.file_.subspan(std::min<uint64_t>(tiff.position_, tiff.file_.size()));
  const size_t count = std::min<size_t>(wanted, rest.size());
  std::copy_n(rest.data(), count, static_cast<uint8_t*>(out));
  tiff.position_ += count;
  return static_cast<tmsize_t>(count);
}

toff_t TiffFile::seek(thandle_t self, toff_t offset, int origin) {
  TiffFile& tiff = from(self);
  if (origin == SEEK_CUR) offset += tiff.position_;
  if (origin == SEEK_END) offset += tiff.file_.size();
  return tiff.position_ = offset;
}

int TiffFile::on_error(TIFF*, void* self, const char*, const char* format, va_list arguments) {
  std::array<char, kLongestMessage> text{};
  std::vsnprintf(text.data(), text.size(), format, arguments);
  if (!from(self).complained()) from(self).message_ = text.data();
  return 1;  // handled
}

int TiffFile::on_warning(TIFF* tiff, void* self, const char* module, const char* format,
                         va_list arguments) {
  const std::string_view source = module != nullptr ? module : "";
  const bool loses_pixels = source.starts_with("Fax") || source == "JPEGLib";
  return from(self).decoding_ && loses_pixels ? on_error(tiff, self, module, format, arguments) : 1;
}

}  // namespace tessera::formats::tiff
