#include "codec/jpeg/encoder/progressive.h"

#include <map>

#include "codec/jpeg/encoder/progressive_scan.h"
#include "codec/jpeg/encoder/scan_writer.h"
#include "codec/jpeg/encoder/segments.h"

namespace tessera::jpeg {
namespace {

using Script = std::vector<ProgressiveScan>;

constexpr int kMaxLowBit = 3;
constexpr size_t kSampledMcus = 3000;

// Where a component's first AC scans may be split. libjpeg's own script splits after 5.
constexpr std::array kSplits = {2, 5, 9, 14, 27};

Histograms count_scan(const Coefficients& coefficients, const ProgressiveScan& scan, int row_step,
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

// Chooses one component's AC scans: how many low bits wait for refinement scans, and how the
// first pass is split into bands.
class ScriptSearch {
 public:
  ScriptSearch(const Coefficients& coefficients, int row_step, const Executor& executor)
      : coefficients_(coefficients), row_step_(row_step), executor_(executor) {}

  Script cheapest_dc() const {
    const Script whole = {{0, {0, 0}}};
    const Script refined = {{0, {0, 0, 1}}, {0, {0, 0, 0, true}}};
    return cheapest({whole, refined});
  }

  Script cheapest_ac(int component) const {
    std::vector<Script> candidates;
    Script refinements;
    for (int low_bit = 0; low_bit <= kMaxLowBit; ++low_bit) {
      const auto add = [&](std::initializer_list<int> band_ends) {
        Script& script = candidates.emplace_back();
        int first = 1;
        for (const int last : band_ends) {
          script.push_back({component, {std::exchange(first, last + 1), last, low_bit}});
        }
        script.insert(script.end(), refinements.rbegin(), refinements.rend());
      };
      add({63});
      for (const int split : kSplits) add({split, 63});
      for (const int split : {9, 14}) add({2, split, 63});
      refinements.push_back({component, {1, 63, low_bit, true}});
    }
    return cheapest(candidates);
  }

 private:
  static int key_of(const ScanBand& band) {
    return band.first | band.last << 8 | band.low_bit << 16 | (band.refines ? 1 << 24 : 0);
  }

  uint64_t bits_of(const ProgressiveScan& scan) const {
    const Histograms counts = count_scan(coefficients_, scan, row_step_, executor_);
    const HuffmanTables tables = optimal_tables(counts);
    return Codebook(tables).bits_for(counts) * row_step_ +
           8 * scan_header(coefficients_.frame(), scan, tables).size();
  }

  // Candidates share scans, and each is costed once.
  Script cheapest(const std::vector<Script>& candidates) const {
    std::map<int, size_t> index_of;
    Script distinct;
    for (const Script& script : candidates) {
      for (const ProgressiveScan& scan : script) {
        if (index_of.emplace(key_of(scan.band), distinct.size()).second) distinct.push_back(scan);
      }
    }
    std::vector<uint64_t> bits(distinct.size());
    executor_.parallel_for(distinct.size(), [&](size_t i) { bits[i] = bits_of(distinct[i]); });
    return std::ranges::min(candidates, {}, [&](const Script& script) {
      uint64_t total = 0;
      for (const ProgressiveScan& scan : script) total += bits[index_of[key_of(scan.band)]];
      return total;
    });
  }

  const Coefficients& coefficients_;
  const int row_step_;
  const Executor& executor_;
};

Script choose_script(const Coefficients& coefficients, ScanSearch search,
                     const Executor& executor) {
  const Frame& frame = coefficients.frame();
  const size_t sampled_step = std::max<size_t>(1, frame.mcus.pixels() / kSampledMcus);
  const ScriptSearch searcher(
      coefficients, search == ScanSearch::kWhole ? 1 : static_cast<int>(sampled_step), executor);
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

Bytes write_scan(const Coefficients& coefficients, const ProgressiveScan& scan,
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

Bytes write_progressive(const Coefficients& coefficients, ScanSearch search,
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
