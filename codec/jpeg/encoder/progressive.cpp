#include "codec/jpeg/encoder/progressive.h"

#include "codec/jpeg/encoder/progressive_scan.h"
#include "codec/jpeg/encoder/scan_writer.h"
#include "codec/jpeg/encoder/segments.h"

namespace tessera::jpeg {
namespace {

using Script = std::vector<ProgressiveScan>;

constexpr int kMaxLowBit = 3;

// Where bands may start and end: at whole diagonals of the block.
constexpr std::array kCuts = {1, 3, 6, 10, 15, 28, 64};

Histograms count_scan(const TrimmedLevels& coefficients, const ProgressiveScan& scan, int row_step,
                      const Executor& executor) {
  Histograms counts;
  tokenize_scan(
      coefficients, scan, row_step, [&](std::span<const Token> tokens) { counts.add(tokens); },
      executor);
  return counts;
}

Bytes scan_header(const Frame& frame, const ProgressiveScan& scan, const HuffmanTables& tables) {
  Bytes header;
  const int end = scan.band.first == 0 ? frame.channels() : scan.component + 1;
  write_scan_header(tables, scan.component, end, scan.band, header);
  return header;
}

struct CostedScript {
  uint64_t bits = 0;
  Script scans;
};

CostedScript operator+(CostedScript first, const CostedScript& second) {
  first.bits += second.bits;
  first.scans.insert(first.scans.end(), second.scans.begin(), second.scans.end());
  return first;
}

void keep_cheaper(CostedScript& best, const CostedScript& other) {
  if (other.bits < best.bits) best = other;
}

// By the indices in kCuts of a band's first position and of the one after its last.
using ByBand = std::array<std::array<CostedScript, kCuts.size()>, kCuts.size()>;

// Lets each band be sent as two narrower ones where that is cheaper.
void allow_splits(ByBand& bands) {
  for (size_t width = 2; width < kCuts.size(); ++width) {
    for (size_t from = 0, to = width; to < kCuts.size(); ++from, ++to) {
      for (size_t cut = from + 1; cut < to; ++cut) {
        keep_cheaper(bands[from][to], bands[from][cut] + bands[cut][to]);
      }
    }
  }
}

// Costs scans on a sample of the rows.
class ScriptSearch {
 public:
  ScriptSearch(const TrimmedLevels& coefficients, int row_step, const Executor& executor)
      : coefficients_(coefficients), row_step_(row_step), executor_(executor) {}

  Script cheapest_dc() const {
    CostedScript best = costed({0, {0, 0}});
    keep_cheaper(best, costed({0, {0, 0, 1}}) + costed({0, {0, 0, 0, true}}));
    return best.scans;
  }

  // A band is sent down to some bit in one scan, or split, or sent to the bit above and refined.
  Script cheapest_ac(int component) const {
    ByBand coarser;
    for (int low_bit = kMaxLowBit; low_bit >= 0; --low_bit) {
      ByBand bands = single_scans(component, low_bit, false);
      if (low_bit < kMaxLowBit) {
        ByBand refinements = single_scans(component, low_bit, true);
        for (size_t to = 1; to < kCuts.size(); ++to) {
          for (size_t from = 0; from < to; ++from) {
            keep_cheaper(bands[from][to], coarser[from][to] + refinements[from][to]);
          }
        }
      }
      allow_splits(bands);
      coarser = std::move(bands);
    }
    return coarser.front().back().scans;
  }

 private:
  CostedScript costed(const ProgressiveScan& scan) const {
    const Histograms counts = count_scan(coefficients_, scan, row_step_, executor_);
    const HuffmanTables tables = optimal_tables(counts);
    const size_t header_bytes = scan_header(coefficients_.frame(), scan, tables).size();
    return {Codebook(tables).bits_for(counts) * row_step_ + 8 * header_bytes, {scan}};
  }

  ByBand single_scans(int component, int low_bit, bool refines) const {
    ByBand bands;
    executor_.parallel_for(kCuts.size() * kCuts.size(), [&](size_t i) {
      const size_t from = i / kCuts.size();
      const size_t to = i % kCuts.size();
      if (from >= to) return;
      bands[from][to] = costed({component, {kCuts[from], kCuts[to] - 1, low_bit, refines}});
    });
    return bands;
  }

  const TrimmedLevels& coefficients_;
  const int row_step_;
  const Executor& executor_;
};

Script choose_script(const TrimmedLevels& coefficients, ScanSearch search,
                     const Executor& executor) {
  const Frame& frame = coefficients.frame();
  const size_t sampled_mcus = search == ScanSearch::kQuick ? 2000 : 6000;
  const size_t row_step = std::max<size_t>(1, frame.mcus.pixels() / sampled_mcus);
  const ScriptSearch searcher(coefficients, static_cast<int>(row_step), executor);
  Script script = searcher.cheapest_dc();
  for (int component = 0; component < frame.channels(); ++component) {
    const Script scans = searcher.cheapest_ac(component);
    script.insert(script.end(), scans.begin(), scans.end());
  }
  // Coarse before fine in every component, so that a partly loaded picture looks its best.
  std::ranges::stable_sort(script, {}, [](const ProgressiveScan& scan) {
    return scan.band.refines ? 100 - scan.band.low_bit : scan.band.first;
  });
  return script;
}

Bytes write_scan(const TrimmedLevels& coefficients, const ProgressiveScan& scan,
                 const Executor& executor) {
  const HuffmanTables tables = optimal_tables(count_scan(coefficients, scan, 1, executor));
  Bytes out = scan_header(coefficients.frame(), scan, tables);
  const Codebook codebook(tables);
  ScanWriter writer(codebook, out);
  tokenize_scan(
      coefficients, scan, 1, [&](std::span<const Token> tokens) { writer.write(tokens); },
      executor);
  writer.finish();
  return out;
}

}  // namespace

Bytes write_progressive(const TrimmedLevels& coefficients, ScanSearch search,
                        const Executor& executor) {
  const Script script = choose_script(coefficients, search, executor);
  std::vector<Bytes> scans(script.size());
  executor.parallel_for(
      script.size(), [&](size_t i) { scans[i] = write_scan(coefficients, script[i], executor); });

  Bytes out;
  write_frame_header(coefficients.frame(), /*progressive=*/true, out);
  size_t total = out.size() + 2;
  for (const Bytes& scan : scans) total += scan.size();
  out.reserve(total);
  for (const Bytes& scan : scans) append(out, scan);
  write_marker(kEoi, out);
  return out;
}

}  // namespace tessera::jpeg
