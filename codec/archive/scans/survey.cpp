#include "codec/archive/scans/survey.h"

#include <cstring>

#include "codec/archive/scans/scan_reader.h"

namespace tessera::archive {
namespace {

// Each may cost a walk through the rest of the file.
constexpr size_t kMostStarts = 2 * kMostImages;

// A block takes about as long to code as a byte does, and work is the sum of the two. Counts of
// strips are even so that two threads finish together.
size_t strip_count(size_t work) {
  constexpr size_t kLeastToShare = 100'000;
  constexpr size_t kWorkOfPair = 2'000'000;
  return work < kLeastToShare ? 1 : std::min<size_t>(2 + work / kWorkOfPair * 2, kMostStrips);
}

size_t total_size(const std::vector<Extent>& extents) {
  size_t bytes = 0;
  for (const Extent& extent : extents) bytes += extent.size();
  return bytes;
}

void drop_unread_scans(CodedImage& image) {
  const auto unread = std::ranges::find(image.scans, 0U, &Scan::units);
  const size_t count = unread - image.scans.begin();
  image.scans.resize(count);
  image.ends.resize(count);
  for (Strip& strip : image.strips) strip.starts.resize(count);
}

// All scans advance together, so that one row of coefficients is enough. A scan that stops also
// stops the later ones, which may depend on it.
CodedImage survey_image(ByteSpan file, const Headers& headers, size_t most_blocks,
                        size_t least_strips, const Executor& executor) {
  CodedImage image = {.frame = headers.frame, .scans = headers.scans, .strips = {}, .ends = {}};
  std::vector<ScanReader> readers;
  for (size_t index = 0; index < image.scans.size(); ++index) {
    Scan& scan = image.scans[index];
    scan.units = UnitGrid(image.frame, scan).count();
    image.ends.push_back({.offset = headers.data[index].begin});
    readers.emplace_back(file, image.frame, scan, image.ends.back(), ScanReader::Purpose::kSurvey);
  }
  const size_t row_blocks = image.frame.blocks_in_row();
  const size_t rows = std::min<size_t>(image.frame.mcus_down(), most_blocks / row_blocks);
  const size_t work = total_size(headers.data) + rows * row_blocks;
  const size_t strips = std::max(strip_count(work), least_strips);

  McuRow blocks(image.frame);
  size_t going = readers.size();
  size_t done = 0;
  for (int row = 0; static_cast<size_t>(row) < rows && going > 0; ++row) {
    executor.throw_if_stopped();
    if (image.strips.size() < strips && done * strips >= work * image.strips.size()) {
      image.strips.push_back({row, row, image.ends, {}, {}});
    }
    blocks.clear();
    for (size_t index = 0; index < going; ++index) {
      if (!readers[index].read_row(row, blocks)) going = index;
      const Seam seam = readers[index].seam();
      done += seam.offset - image.ends[index].offset;
      image.ends[index] = seam;
    }
    done += row_blocks;
    image.strips.back().end_row = row + 1;
  }
  for (size_t index = 0; index < readers.size(); ++index) {
    image.scans[index].units = readers[index].units_read();
    image.scans[index].longest_run = readers[index].longest_run();
  }
  drop_unread_scans(image);
  return image;
}

bool is_whole(const CodedImage& image, const Headers& headers) {
  return headers.complete && image.scans.size() == headers.scans.size() &&
         std::ranges::all_of(image.scans, [&](const Scan& scan) {
           return scan.units == UnitGrid(image.frame, scan).count();
         });
}

// How far a JPEG that starts here may reach without touching what another has claimed.
size_t free_until(size_t start, size_t end, const std::vector<Extent>& claims) {
  for (const Extent& claim : claims) {
    if (claim.end > start) end = std::min(end, std::max(start, claim.begin));
  }
  return end;
}

}  // namespace

std::vector<size_t> image_starts(ByteSpan file) {
  std::vector<size_t> starts;
  for (ByteSpan rest = file; !rest.empty() && starts.size() < kMostStarts;) {
    const void* found = memmem(rest.data(), rest.size(), "\xFF\xD8\xFF", 3);
    if (found == nullptr) break;
    starts.push_back(static_cast<const uint8_t*>(found) - file.data());
    rest = file.subspan(starts.back() + 2);
  }
  return starts;
}

size_t most_strips(const Headers& headers) {
  const Frame& frame = headers.frame;
  return strip_count(total_size(headers.data) + frame.mcus_down() * frame.blocks_in_row());
}

Survey survey_file(ByteSpan file, const ImageLimits& limits, size_t least_strips,
                   const Executor& executor) {
  Survey survey;
  std::vector<Extent> claims;
  size_t blocks_left = block_allowance(file.size());
  for (const size_t start : image_starts(file)) {
    const ByteSpan within = file.first(free_until(start, file.size(), claims));
    const Headers headers = read_headers(within, start, limits);
    if (headers.scans.empty()) continue;
    CodedImage image = survey_image(within, headers, blocks_left, least_strips, executor);
    if (image.scans.empty()) continue;
    if (start == 0) {
      survey.has_main_image = true;
      survey.main_image_is_whole = is_whole(image, headers);
    }
    blocks_left -= image.blocks();
    claims.insert(claims.end(), headers.tables.begin(), headers.tables.end());
    for (size_t scan = 0; scan < image.scans.size(); ++scan) claims.push_back(image.extent(scan));
    survey.images.push_back(std::move(image));
    if (survey.images.size() == kMostImages) break;
  }
  return survey;
}

}  // namespace tessera::archive
