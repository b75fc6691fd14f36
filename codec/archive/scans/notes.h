#pragma once

#include <optional>

#include "codec/container/fields.h"

// The places where a scan's writer took a liberty that the coefficients don't show. Each note
// belongs to a block, counted from the first that the scan has in the strip.
namespace tessera::archive {

enum class Note : uint8_t {
  kPadding,        // from the restart before this block on, padding is the low bits of the value
  kSpareZeroRuns,  // this many symbols for sixteen zeros follow the block's last coefficient
  kNewRun,         // the block starts an end-of-band run, though it could have joined the last
};

class NoteWriter {
 public:
  void add(uint64_t block, Note note, uint8_t value = 0) {
    container::put_varint(bytes_, (block - last_block_) * 4 + static_cast<uint8_t>(note));
    if (note != Note::kNewRun) bytes_.push_back(value);
    last_block_ = block;
  }

  Bytes take() { return std::move(bytes_); }

 private:
  Bytes bytes_;
  uint64_t last_block_ = 0;
};

class NoteReader {
 public:
  explicit NoteReader(ByteSpan bytes) : in_(bytes) { advance(); }

  // The value of the next note, if it is this one.
  std::optional<uint8_t> take(uint64_t block, Note note) {
    if (block != block_ || note != note_) return std::nullopt;
    const auto value = static_cast<uint8_t>(note == Note::kNewRun ? 0 : in_.integer(1));
    advance();
    return value;
  }

  bool used_up() const { return block_ == kNone; }

 private:
  static constexpr uint64_t kNone = UINT64_MAX;

  void advance() {
    if (in_.rest().empty()) {
      block_ = kNone;
      return;
    }
    const uint64_t field = in_.varint();
    block_ += field / 4;
    note_ = static_cast<Note>(field % 4);
  }

  container::ByteReader in_;
  uint64_t block_ = 0;
  Note note_ = Note::kPadding;
};

}  // namespace tessera::archive
