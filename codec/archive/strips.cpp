#include "codec/archive/strips.h"

#include "codec/archive/model/row_coder.h"
#include "codec/archive/scans/scan_reader.h"
#include "codec/jpeg/core/tables.h"

namespace tessera::archive {
namespace {

// A progressive JPEG that is cut off lacks the low bits of its coefficients. The model takes those
// for coarser steps, rather than spend bits on the zeros.
class UnsentBits {
 public:
  explicit UnsentBits(const StripJob& job) : counts_(job.image.frame.components.size()) {
    for (const Scan& scan : job.image.scans) {
      const UnitGrid grid(job.image.frame, scan);
      if (scan.units <= grid.first_in_row(job.image.strips[job.strip].first_row)) continue;
      for (const ScanPart& part : scan.parts) {
        for (int position = scan.first; position <= scan.last; ++position) {
          counts_[part.component][jpeg::kZigzag[position]] = scan.low_bit;
        }
      }
    }
  }

  std::vector<Steps> widen(std::vector<Steps> steps) const {
    for (size_t component = 0; component < steps.size(); ++component) {
      for (size_t place = 0; Steps::value_type & step : steps[component]) {
        step = std::min(step << counts_[component][place++], UINT16_MAX);
      }
    }
    return steps;
  }

  void remove(McuRow& row) const {
    change(row, [](int level, int count) { return level >> count; });
  }

  void put_back(McuRow& row) const {
    change(row, [](int level, int count) { return level * (1 << count); });
  }

 private:
  using Counts = std::array<uint8_t, 64>;

  template <typename Change>
  void change(McuRow& row, const Change& changed) const {
    for (size_t component = 0; component < counts_.size(); ++component) {
      const Counts& counts = counts_[component];
      if (counts == Counts{}) continue;
      for (Block& block : row.blocks(component)) {
        for (int i = 0; i < 64; ++i) block[i] = static_cast<int16_t>(changed(block[i], counts[i]));
      }
    }
  }

  std::vector<Counts> counts_;  // by component
};

}  // namespace

ImageTables::ImageTables(ByteSpan file, const CodedImage& image) {
  for (const Component& component : image.frame.components) {
    steps.push_back(steps_at(file, component.steps));
  }
  for (const Scan& scan : image.scans) codes.emplace_back(file, scan);
}

PackedStrip pack_strip(ByteSpan file, const StripJob& job, std::atomic<int64_t>& allowance) {
  const CodedImage& image = job.image;
  const Strip& strip = image.strips[job.strip];
  std::vector<ScanReader> readers;
  for (size_t scan = 0; scan < image.scans.size(); ++scan) {
    readers.emplace_back(file, image.frame, image.scans[scan], strip.starts[scan],
                         ScanReader::Purpose::kTakeNotes);
  }
  const UnsentBits unsent(job);
  StripState state(image.frame, unsent.widen(job.tables.steps), job.priors);
  McuRow blocks(image.frame);
  RangeEncoder encoder;
  for (int row = strip.first_row; row < strip.end_row && allowance >= 0; ++row) {
    job.executor.throw_if_stopped();
    blocks.clear();
    for (ScanReader& reader : readers) reader.read_row(row, blocks);
    unsent.remove(blocks);
    const size_t before = encoder.size();
    encode_row(state, blocks, encoder);
    allowance -= static_cast<int64_t>(encoder.size() - before);
  }
  PackedStrip packed = {{}, encoder.finish()};
  for (ScanReader& reader : readers) packed.notes.push_back(reader.take_notes());
  return packed;
}

void restore_strip(std::span<uint8_t> file, const StripJob& job) {
  const CodedImage& image = job.image;
  const Strip& strip = image.strips[job.strip];
  std::vector<ScanWriter> writers;
  for (size_t scan = 0; scan < image.scans.size(); ++scan) {
    writers.emplace_back(file, image, job.strip, scan, job.tables.codes[scan]);
  }
  const UnsentBits unsent(job);
  StripState state(image.frame, unsent.widen(job.tables.steps), job.priors);
  McuRow blocks(image.frame);
  RangeDecoder decoder(strip.coefficients);
  for (int row = strip.first_row; row < strip.end_row; ++row) {
    job.executor.throw_if_stopped();
    blocks.clear();
    decode_row(state, blocks, decoder);
    unsent.put_back(blocks);
    for (ScanWriter& writer : writers) writer.write_row(row, blocks);
  }
  decoder.finish();
  for (ScanWriter& writer : writers) writer.finish();
}

size_t strip_memory(const Frame& frame, size_t scans) {
  constexpr size_t kReaderBytes = 2 * kMostComponents * 4096;
  return StripState::memory(frame) + frame.blocks_in_row() * sizeof(Block) + scans * kReaderBytes;
}

size_t tables_memory(size_t scans) {
  constexpr size_t kSeamBytes = kMostStrips * (sizeof(Seam) + 2 * sizeof(Bytes));
  return scans * (2 * kMostComponents * sizeof(HuffmanCodes) + kSeamBytes);
}

}  // namespace tessera::archive
