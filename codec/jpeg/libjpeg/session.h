#pragma once

#include <csetjmp>
#include <cstdio>  // jpeglib.h needs FILE
#include <exception>
#include <optional>

#include <jpeglib.h>

#include "codec/base/bytes.h"
#include "codec/base/executor.h"
#include "codec/image/damage.h"
#include "codec/image/limits.h"

namespace tessera::jpeg {

// One decompression by libjpeg-turbo, straight from `file`. Every member throws Error, after which
// the session can only be destroyed. All who read JPEG through it accept the same files.
//
// For pixels: set info()'s output fields, then start_pixels, read_rows and finish_pixels.
// For coefficients: read_coefficients, then block_row.
class LibjpegSession {
 public:
  enum class Tolerance {
    // Any warning is an error. For streams that we wrote.
    kNone,
    // Takes oddities that lose nothing: zeroed scan parameters, absent Huffman tables (those of
    // T.81 Annex K stand in), padding between segments, and no end marker after complete scans.
    kOddities,
    // Also goes on past missing or damaged data, which damage() then describes.
    kDamage,
  };

  // Reads the headers and checks the dimensions. `file` and `executor` must outlive the session.
  LibjpegSession(ByteSpan file, Tolerance tolerance, const ImageLimits& limits,
                 const Executor& executor);
  LibjpegSession(const LibjpegSession&) = delete;
  LibjpegSession& operator=(const LibjpegSession&) = delete;
  ~LibjpegSession();

  jpeg_decompress_struct& info() { return info_; }

  // If so, libjpeg-turbo holds every coefficient in memory even when asked for pixels.
  bool has_multiple_scans() const { return multiple_scans_; }

  void start_pixels();
  // The next `count` rows, which must not pass the last.
  void read_rows(uint8_t* first, size_t stride, int count);
  void finish_pixels();

  // Reads the whole file.
  void read_coefficients();
  // A row of one component's blocks, each in row-by-row order, padded to whole MCUs. It stays
  // valid as long as the session. Not thread-safe, though the rows are.
  JBLOCKROW block_row(int component, int row);

  const std::optional<Damage>& damage() const { return damage_; }

 private:
  // Callbacks leave libjpeg-turbo by longjmp, so `call` must own nothing with a destructor.
  template <typename Call>
  void guarded(const Call& call);
  template <typename Handler>
  static void handle(void* client_data, const Handler& handler);

  void install_callbacks();
  void bound_scans();
  void check_scans_complete();
  void on_end_of_data();
  void on_warning();
  [[noreturn]] void on_error() const;
  bool stray_bytes_are_harmless() const;
  void report(const Damage& damage);
  Damage library_damage() const;

  ByteSpan file_;  // up to the end of the image, once the scans have been bounded
  Tolerance tolerance_;
  ImageLimits limits_;
  const Executor& executor_;
  jpeg_decompress_struct info_{};
  jpeg_error_mgr errors_{};
  jpeg_source_mgr source_{};
  jpeg_progress_mgr progress_{};
  jvirt_barray_ptr* coefficients_ = nullptr;
  std::jmp_buf escape_{};
  std::exception_ptr failure_;
  std::optional<Damage> damage_;
  bool multiple_scans_ = false;
  bool ran_out_ = false;  // libjpeg-turbo has asked for more than the image holds
};

}  // namespace tessera::jpeg
