#include "codec/archive/archive.h"

#include <sha2.h>

#include "codec/archive/literals.h"
#include "codec/archive/scans/headers.h"
#include "codec/archive/scans/survey.h"
#include "codec/archive/strips.h"

namespace tessera::archive {
namespace {

// The priors, zlib's state, and the allocator's slack.
constexpr size_t kFixedMemory = size_t{2} << 20;

Sha256 sha256(ByteSpan bytes) {
  SHA2_CTX context;
  SHA256Init(&context);
  SHA256Update(&context, bytes.data(), bytes.size());
  Sha256 digest;
  SHA256Final(digest.data(), &context);
  return digest;
}

// Calls task(image's index, job) for every strip of every image, in parallel.
template <typename Task>
void for_each_strip(ByteSpan file, const std::vector<CodedImage>& images, const Priors& priors,
                    const Executor& executor, const Task& task) {
  std::vector<ImageTables> tables;
  std::vector<std::pair<size_t, size_t>> strips;
  for (size_t image = 0; image < images.size(); ++image) {
    tables.emplace_back(file, images[image]);
    for (size_t strip = 0; strip < images[image].strips.size(); ++strip) {
      strips.emplace_back(image, strip);
    }
  }
  executor.parallel_for(strips.size(), [&](size_t index) {
    const auto [image, strip] = strips[index];
    task(image, StripJob{images[image], tables[image], strip, priors, executor});
  });
}

// An image's coded strips. The layout points into them.
struct PackedImage {
  std::vector<PackedStrip> strips;
  std::atomic<int64_t> allowance;
};

// Returns whether the image is worth modelling.
bool attach(const PackedImage& packed, CodedImage& image) {
  for (size_t index = 0; index < image.strips.size(); ++index) {
    const PackedStrip& strip = packed.strips[index];
    image.strips[index].notes.assign(strip.notes.begin(), strip.notes.end());
    image.strips[index].coefficients = strip.coefficients;
  }
  return packed.allowance >= 0 && written_size(image) < image.modelled_bytes();
}

Packed assemble(ByteSpan file, std::vector<CodedImage> images, Coverage coverage) {
  Layout layout;
  layout.length = file.size();
  layout.digest = sha256(file);
  layout.images = std::move(images);
  const Literals literals = gather_literals(file, literal_extents(layout));
  layout.literals = literals.bytes;
  layout.literals_are_deflated = literals.deflated;
  Packed packed = {write_layout(layout), coverage, layout.images.size()};
  for (const CodedImage& image : layout.images) packed.modelled_bytes += image.modelled_bytes();
  return packed;
}

// Adds up what the strips of some images need when several run at once.
class WorkingMemory {
 public:
  void add(const Frame& frame, size_t scans, size_t strips) {
    tables_ += tables_memory(scans);
    strips_.insert(strips_.end(), strips, strip_memory(frame, scans));
  }

  size_t total(size_t threads) {
    std::ranges::sort(strips_, std::greater());
    size_t bytes = kFixedMemory + tables_;
    for (size_t i = 0; i < std::min(threads, strips_.size()); ++i) bytes += strips_[i];
    return bytes;
  }

 private:
  size_t tables_ = 0;
  std::vector<size_t> strips_;
};

}  // namespace

Packed pack_with(const Trial& trial, ByteSpan file, const ImageLimits& limits,
                 const Executor& executor) {
  if (file.size() > kLongestOriginal) {
    throw Error(ErrorKind::kTooLarge, "image_too_large", "An archive holds less than 4 GiB.");
  }
  Survey survey = survey_file(file, limits, trial.least_strips, executor);
  std::vector<PackedImage> coded(survey.images.size());
  for (size_t image = 0; image < coded.size(); ++image) {
    coded[image].strips.resize(survey.images[image].strips.size());
    const auto bytes = static_cast<int64_t>(survey.images[image].modelled_bytes());
    coded[image].allowance = trial.models_at_a_loss ? INT64_MAX : bytes;
  }
  for_each_strip(file, survey.images, trial.priors, executor,
                 [&](size_t image, const StripJob& job) {
                   coded[image].strips[job.strip] = pack_strip(file, job, coded[image].allowance);
                 });

  std::vector<CodedImage> worthwhile;
  Coverage coverage = Coverage::kNone;
  for (size_t image = 0; image < coded.size(); ++image) {
    if (!attach(coded[image], survey.images[image]) && !trial.models_at_a_loss) {
      coded[image].strips.clear();
      continue;
    }
    worthwhile.push_back(std::move(survey.images[image]));
    if (image > 0 || !survey.has_main_image) continue;
    coverage = survey.main_image_is_whole ? Coverage::kAll : Coverage::kPart;
  }
  Packed packed = assemble(file, std::move(worthwhile), coverage);
  // Only a huge blank picture shrinks further than readers allow, and Deflate alone never does.
  if (is_plausible(file.size(), packed.archive.size())) return packed;
  return assemble(file, {}, Coverage::kNone);
}

Packed pack(ByteSpan file, const ImageLimits& limits, const Executor& executor) {
  return pack_with({released_priors()}, file, limits, executor);
}

Bytes restore(ByteSpan archive, const ImageLimits& limits, const Executor& executor) {
  const Layout layout = read_layout(archive, limits);
  Bytes file(layout.length);
  scatter_literals(layout, file);
  for_each_strip(file, layout.images, released_priors(), executor,
                 [&](size_t /*image*/, const StripJob& job) { restore_strip(file, job); });
  if (sha256(file) != layout.digest) {
    throw container::damaged_stream("what it restores doesn't have the original's SHA-256");
  }
  return file;
}

size_t pack_memory(ByteSpan file, const ImageLimits& limits, size_t threads) {
  WorkingMemory memory;
  for (const size_t start : image_starts(file)) {
    const Headers headers = read_headers(file, start, limits);
    if (headers.scans.empty()) continue;
    memory.add(headers.frame, headers.scans.size(), most_strips(headers));
  }
  // The coded strips and literals, the archive, and the file restored from it. The allocator may
  // still hold the first when the last is made.
  return 3 * file.size() + memory.total(threads);
}

Needs restore_needs(ByteSpan archive, const ImageLimits& limits, size_t threads) {
  const Layout layout = read_layout(archive, limits);
  WorkingMemory memory;
  size_t pixels = 0;
  for (const CodedImage& image : layout.images) {
    memory.add(image.frame, image.scans.size(), image.strips.size());
    pixels += static_cast<size_t>(image.frame.width) * image.frame.height;
  }
  return {pixels, layout.length, layout.length + memory.total(threads)};
}

StatedFrame stated_frame(ByteSpan file) {
  const Extent header = find_frame_header(file);
  if (header.size() < 6) return {};
  const ByteSpan fields = file.subspan(header.begin);
  return {fields[3] << 8 | fields[4], fields[1] << 8 | fields[2], fields[5]};
}

}  // namespace tessera::archive
