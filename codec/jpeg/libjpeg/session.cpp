#include "codec/jpeg/libjpeg/session.h"

#include <jerror.h>

#include <algorithm>
#include <array>
#include <new>

#include "codec/jpeg/libjpeg/scans.h"

namespace tessera::jpeg {
namespace {

constexpr std::string_view kJpeg = "JPEG";
constexpr std::array<JOCTET, 2> kEndMarker = {0xFF, JPEG_EOI};

// Some cameras leave a few bytes after a scan. Many more mean that the decoder lost its place.
constexpr size_t kMostStrayBytes = 64;

size_t final_run_length(ByteSpan bytes) {
  const auto differs = [&](uint8_t byte) { return byte != bytes.back(); };
  return std::find_if(bytes.rbegin(), bytes.rend(), differs) - bytes.rbegin();
}

Error unsupported_jpeg(const std::string& what) {
  return unsupported_format("This is " + what +
                            ", which Tessera doesn't read. Convert it to 8-bit JPEG or to PNG.");
}

}  // namespace

template <typename Call>
void LibjpegSession::guarded(const Call& call) {
  if (setjmp(escape_) != 0) std::rethrow_exception(failure_);
  call();
}

// Carries an exception across libjpeg-turbo's C frames.
template <typename Handler>
void LibjpegSession::handle(void* client_data, const Handler& handler) {
  auto& session = *static_cast<LibjpegSession*>(client_data);
  try {
    handler(session);
    return;
  } catch (...) {
    session.failure_ = std::current_exception();
  }
  std::longjmp(session.escape_, 1);
}

LibjpegSession::LibjpegSession(ByteSpan file, Tolerance tolerance, const ImageLimits& limits,
                               const Executor& executor)
    : file_(file), tolerance_(tolerance), limits_(limits), executor_(executor) {
  install_callbacks();
  try {
    guarded([this] {
      jpeg_create_decompress(&info_);
      info_.src = &source_;
      info_.progress = &progress_;
      jpeg_read_header(&info_, TRUE);
      multiple_scans_ = jpeg_has_multiple_scans(&info_) != FALSE;
    });
    if (ran_out_) throw unreadable_error(kJpeg, library_damage());
    check_dimensions(info_.image_width, info_.image_height, limits_);
  } catch (...) {
    jpeg_destroy_decompress(&info_);
    throw;
  }
}

LibjpegSession::~LibjpegSession() { jpeg_destroy_decompress(&info_); }

void LibjpegSession::install_callbacks() {
  info_.client_data = this;
  info_.err = jpeg_std_error(&errors_);
  errors_.error_exit = [](j_common_ptr info) {
    handle(info->client_data, [](LibjpegSession& session) { session.on_error(); });
  };
  errors_.emit_message = [](j_common_ptr info, int level) {
    if (level >= 0) return;  // a trace
    handle(info->client_data, [](LibjpegSession& session) { session.on_warning(); });
  };
  progress_.progress_monitor = [](j_common_ptr info) {
    handle(info->client_data, [](LibjpegSession& session) {
      // Only input is polled here: read_rows polls once for many rows.
      if (session.info_.output_scanline == 0) session.executor_.throw_if_stopped();
    });
  };
  source_.next_input_byte = file_.data();
  source_.bytes_in_buffer = file_.size();
  source_.init_source = source_.term_source = [](j_decompress_ptr) {};
  source_.resync_to_restart = jpeg_resync_to_restart;
  source_.fill_input_buffer = [](j_decompress_ptr info) -> boolean {
    handle(info->client_data, [](LibjpegSession& session) { session.on_end_of_data(); });
    return TRUE;
  };
  source_.skip_input_data = [](j_decompress_ptr info, long count) {
    const size_t skipped = std::min<size_t>(std::max(count, 0L), info->src->bytes_in_buffer);
    info->src->next_input_byte += skipped;
    info->src->bytes_in_buffer -= skipped;
  };
}

void LibjpegSession::start_pixels() {
  bound_scans();
  guarded([this] { jpeg_start_decompress(&info_); });
  check_scans_complete();
}

void LibjpegSession::read_rows(uint8_t* first, size_t stride, int count) {
  constexpr int kRowsAtOnce = 32;
  std::array<JSAMPROW, kRowsAtOnce> rows{};
  if (info_.output_scanline + count > info_.output_height) {
    throw Error(ErrorKind::kInternal, "internal_error", "Rows past a JPEG's last were asked for.");
  }
  for (int done = 0; done < count; done += kRowsAtOnce) {
    executor_.throw_if_stopped();
    const JDIMENSION wanted = std::min(kRowsAtOnce, count - done);
    for (JDIMENSION i = 0; i < wanted; ++i) rows[i] = first + stride * (done + i);
    guarded([&] {
      for (JDIMENSION got = 0; got < wanted;) {
        got += jpeg_read_scanlines(&info_, &rows[got], wanted - got);
      }
    });
  }
}

void LibjpegSession::finish_pixels() {
  if (damage_) return;  // what follows the pixels can add nothing
  guarded([this] { jpeg_finish_decompress(&info_); });
}

void LibjpegSession::read_coefficients() {
  bound_scans();
  guarded([this] { coefficients_ = jpeg_read_coefficients(&info_); });
  check_scans_complete();
}

JBLOCKROW LibjpegSession::block_row(int component, int row) {
  JBLOCKARRAY rows = nullptr;
  guarded([&] {
    rows = info_.mem->access_virt_barray(reinterpret_cast<j_common_ptr>(&info_),
                                         coefficients_[component], row, 1, FALSE);
  });
  return rows[0];
}

// Hides from libjpeg-turbo whatever can't belong to the image, such as a second image after a
// missing end marker or half a segment, since it would fail on that and lose the scans before.
void LibjpegSession::bound_scans() {
  if (tolerance_ == Tolerance::kNone) return;
  const size_t start = file_.size() - source_.bytes_in_buffer;
  const ScanExtent extent = measure_scans(file_.subspan(start));
  if (extent.scans > limits_.max_scans) {
    throw Error(ErrorKind::kTooLarge, "too_many_scans",
                "The JPEG file has " + std::to_string(extent.scans) + " scans, over the limit of " +
                    std::to_string(limits_.max_scans) + ". Save it again as an ordinary JPEG.");
  }
  file_ = file_.first(start + extent.bytes);
  source_.bytes_in_buffer = extent.bytes;
}

// A file that ends between two scans draws no warning from libjpeg-turbo.
void LibjpegSession::check_scans_complete() {
  if (!multiple_scans_) return;
  for (int c = 0; c < info_.num_components; ++c) {
    bool complete = info_.comp_info[c].quant_table != nullptr;
    if (info_.progressive_mode) {
      // With an end marker, the writer may have meant to leave the last refinements out.
      const int* missing_bits = info_.coef_bits[c];
      const auto exact = [](int bits) { return bits == 0; };
      complete = ran_out_ ? std::all_of(missing_bits, missing_bits + DCTSIZE2, exact)
                          : missing_bits[0] >= 0;
    }
    if (!complete) report({true, "some of its scans are missing"});
  }
}

// Supplies an end marker. If a scan needed more, a warning follows.
void LibjpegSession::on_end_of_data() {
  ran_out_ = true;
  source_.next_input_byte = kEndMarker.data();
  source_.bytes_in_buffer = kEndMarker.size();
  // An arithmetic decoder carries on with zeros, so the marker is the only proof of a whole scan.
  const bool proof_needed = info_.arith_code && info_.input_scan_number > 0;
  if (tolerance_ == Tolerance::kNone || proof_needed) report({true, "it has no end marker"});
}

void LibjpegSession::on_warning() {
  if (tolerance_ != Tolerance::kNone) {
    const int code = errors_.msg_code;
    if (code == JWRN_NOT_SEQUENTIAL || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM) return;
    if (code == JWRN_EXTRANEOUS_DATA && stray_bytes_are_harmless()) return;
  }
  report(library_damage());
}

bool LibjpegSession::stray_bytes_are_harmless() const {
  const size_t stray = static_cast<unsigned>(errors_.msg_parm.i[0]);
  if (info_.input_scan_number == 0 || stray <= kMostStrayBytes) return true;
  const size_t end = ran_out_ ? file_.size() : file_.size() - source_.bytes_in_buffer;
  const size_t padding = final_run_length(file_.first(end));
  // An unfinished download can be zeros to its end, and the decoder takes those for pixels.
  if (ran_out_ && padding > stray + kMostStrayBytes) return false;
  return padding + kMostStrayBytes >= stray;
}

void LibjpegSession::on_error() const {
  if (ran_out_) throw unreadable_error(kJpeg, library_damage());
  switch (errors_.msg_code) {
    case JERR_OUT_OF_MEMORY:
      throw std::bad_alloc();
    case JERR_IMAGE_TOO_BIG:
      check_dimensions(info_.image_width, info_.image_height, limits_);
      throw unsupported_jpeg("a JPEG with a side over 65,500 pixels");
    case JERR_BAD_PRECISION:
      if (info_.data_precision == 12) throw unsupported_jpeg("a 12-bit JPEG");
      break;
    case JERR_SOF_UNSUPPORTED:
      throw unsupported_jpeg("a lossless or hierarchical JPEG");
    case JERR_FRACT_SAMPLE_NOTIMPL:
      throw unsupported_jpeg("a JPEG with fractional chroma sampling");
    default:
      break;
  }
  throw unreadable_error(kJpeg, library_damage());
}

void LibjpegSession::report(const Damage& damage) {
  if (tolerance_ != Tolerance::kDamage) throw damage_error(kJpeg, damage);
  if (!damage_) damage_ = damage;
}

Damage LibjpegSession::library_damage() const {
  if (ran_out_) return ends_early();
  std::array<char, JMSG_LENGTH_MAX> message{};
  auto* info = const_cast<jpeg_decompress_struct*>(&info_);
  errors_.format_message(reinterpret_cast<j_common_ptr>(info), message.data());
  return {false, message.data()};
}

}  // namespace tessera::jpeg
