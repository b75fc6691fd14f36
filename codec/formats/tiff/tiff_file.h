#pragma once

#include <tiffio.h>

#include "codec/base/bytes.h"
#include "codec/base/c_handle.h"
#include "codec/image/damage.h"

namespace tessera::formats::tiff {

inline constexpr std::string_view kTiff = "TIFF";

// libtiff, open on the first page of a file in memory, with its messages kept and not printed.
class TiffFile {
 public:
  explicit TiffFile(ByteSpan file);
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;

  TIFF* get() const { return handle_.get(); }
  ByteSpan bytes() const { return file_; }

  // T must be the type that libtiff gives for the tag. Its default, or else zero, if it is absent.
  template <typename T>
  T field(uint32_t tag) const {
    T value{};
    TIFFGetFieldDefaulted(get(), tag, &value);
    return value;
  }

  // Some of libtiff's decoders only warn of bad data, and fill in. So from here on those warnings
  // count as errors do.
  void start_decoding();
  bool complained() const { return !message_.empty(); }
  Damage damage() const;

 private:
  static TiffFile& from(void* handle) { return *static_cast<TiffFile*>(handle); }
  static tmsize_t read(thandle_t self, void* out, tmsize_t wanted);
  static toff_t seek(thandle_t self, toff_t offset, int origin);
  static int on_error(TIFF*, void* self, const char*, const char* format, va_list arguments);
  static int on_warning(TIFF*, void* self, const char* module, const char* format,
                        va_list arguments);
  bool data_is_cut_off() const;

  ByteSpan file_;
  uint64_t position_ = 0;
  bool decoding_ = false;
  std::string message_;
  CHandle<TIFF, TIFFClose> handle_;
};

}  // namespace tessera::formats::tiff
