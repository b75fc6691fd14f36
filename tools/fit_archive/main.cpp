// Fits the archive model's priors, and measures priors on JPEGs. fit.sh has the recipe.

#include <cstdio>
#include <filesystem>
#include <fstream>

#include "codec/archive/archive.h"
#include "tests/support/corpus.h"
#include "tools/fit_archive/learner.h"

namespace tessera::archive::fit {
namespace {

using Paths = std::span<char* const>;

void fit_priors(size_t millions, const char* out, Paths paths) {
  constexpr size_t kBatch = 1024;
  constexpr size_t kLargestRound = 1024 * kBatch;
  constexpr float kHighestRate = 0.005F;
  std::vector<Photo> photos;
  for (const char* path : paths) photos.emplace_back(testing::load_file(path));
  std::mt19937 random(1);
  Learner learner(random);
  const auto priors = std::make_unique<Priors>();
  // The inputs depend on the model's own predictions, so each round's come from the latest model.
  const size_t total = millions * 1'000'000;
  for (size_t done = 0; done < total;) {
    learner.round_into(*priors);
    const size_t count = std::min({std::max(done, 128 * kBatch), kLargestRound, total - done});
    const std::vector<Example> examples = collect_examples(photos, *priors, count, random);
    for (std::span<const Example> rest = examples; !rest.empty();) {
      const size_t size = std::min(kBatch, rest.size());
      learner.learn(rest.first(size), kHighestRate * static_cast<float>(total - done) / total);
      rest = rest.subspan(size);
      done += size;
    }
  }
  learner.round_into(*priors);
  std::ofstream file(out, std::ios::binary);
  file.exceptions(std::ios::failbit | std::ios::badbit);
  file << as_text(write_priors(*priors)) << std::flush;
}

void measure_priors(const char* in, Paths paths) {
  const auto priors = std::make_unique<Priors>();
  read_priors(testing::load_file(in), *priors);
  size_t all_before = 0;
  size_t all_after = 0;
  const auto print = [](const std::string& name, size_t before, size_t after) {
    std::printf("%-28s %9zu %9zu %6.2f%%\n", name.c_str(), before, after,
                100 - 100.0 * after / before);
  };
  for (const std::filesystem::path path : paths) {
    const Bytes file = testing::load_file(path);
    const size_t size = pack_with({*priors}, file, {}, Executor()).archive.size();
    print(path.filename(), file.size(), size);
    all_before += file.size();
    all_after += size;
  }
  print("total", all_before, all_after);
}

}  // namespace
}  // namespace tessera::archive::fit

int main(int count, char** words) try {
  namespace fit = tessera::archive::fit;
  const fit::Paths arguments(words, count);
  const std::string_view command = count > 1 ? words[1] : "";
  if (command == "fit" && count > 4) {
    fit::fit_priors(std::stoul(words[2]), words[3], arguments.subspan(4));
  } else if (command == "measure" && count > 3) {
    fit::measure_priors(words[2], arguments.subspan(3));
  } else {
    std::fputs(
        "fit_archive fit MILLIONS_OF_EXAMPLES PRIORS JPEG...\n"
        "fit_archive measure PRIORS JPEG...\n",
        stderr);
    return 2;
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
