#include "tools/fit_model/samples.h"

#include <unistd.h>

#include <cmath>
#include <fstream>

#include "codec/formats/write_image.h"
#include "codec/image/resize.h"
#include "codec/jpeg/decode.h"
#include "codec/jpeg/source.h"
#include "codec/search/position.h"
#include "tests/support/corpus.h"
#include "tests/support/read_image.h"

namespace tessera::fit {
namespace {

// How many percent of bytes buy one percent of each score, near quality 75.
constexpr double kBytesPerButteraugli = 1.2;
constexpr double kBytesPerSsimulacra = 0.85;

// With equal shares the fit buys SSIMULACRA, which comes cheaply, at Butteraugli's expense.
constexpr double kButteraugliShare = 0.6;

class TemporaryPnm {
 public:
  TemporaryPnm(ImageView image, const std::string& name)
      : path_(std::filesystem::temp_directory_path() /
              ("fit-" + std::to_string(getpid()) + name + ".ppm")) {
    std::ofstream(path_, std::ios::binary) << as_text(formats::write_pnm(image));
  }
  TemporaryPnm(const TemporaryPnm&) = delete;
  ~TemporaryPnm() { unlink(path_.c_str()); }

  std::string quoted() const { return " '" + path_.string() + "'"; }

 private:
  std::filesystem::path path_;
};

// The last word that the command prints.
double score_from(const std::string& command) {
  FILE* pipe = popen((command + " 2>/dev/null").c_str(), "r");
  std::array<char, 64> word{};
  while (pipe != nullptr && std::fscanf(pipe, "%63s", word.data()) == 1) {
  }
  if (pipe == nullptr || pclose(pipe) != 0) throw std::runtime_error("This failed: " + command);
  return std::stod(word.data());
}

}  // namespace

void add_pictures(const std::filesystem::path& path, std::vector<Picture>& pictures) {
  const Bytes file = testing::load_file(path);
  Image pixels = testing::read_image(file);
  if (pixels.size().pixels() > 2'000'000) {
    const ResizePlan plan = plan_resize(pixels.size(), {pixels.width() / 3, 0}, Fit::kInside);
    pictures.push_back({resize(pixels, plan, Executor()), {}});
  }
  const auto source = jpeg::describe_source(file, Orientation::kUpright);
  pictures.push_back({std::move(pixels), source ? source->quantization : std::nullopt});
}

Picture random_crop(const Picture& picture, Size size, std::mt19937& random) {
  const Image& whole = picture.pixels;
  Image crop({std::min(size.width, whole.width()), std::min(size.height, whole.height())},
             whole.channels());
  const size_t left = random() % (whole.width() - crop.width() + 1) / 16 * 16;
  const int top = static_cast<int>(random() % (whole.height() - crop.height() + 1) / 16 * 16);
  for (int y = 0; y < crop.height(); ++y) {
    std::copy_n(whole.row(top + y) + left * whole.channels(), crop.row_bytes(), crop.row(y));
  }
  return {std::move(crop), picture.source};
}

Bytes encode_with(const Picture& picture, const jpeg::PerceptualModel& model, double quality,
                  jpeg::Subsampling subsampling) {
  const ImageView image = picture.pixels;
  jpeg::Recipe recipe = jpeg::choose_recipe(
      image, {.subsampling = subsampling, .progressive = true, .source = picture.source}, quality);
  recipe.model = &model;
  const jpeg::Frame frame(image.size(), image.channels, recipe.subsampling);
  const auto spectra = jpeg::transform_on_demand(image, frame, recipe.lightness());
  return jpeg::follow_recipe(recipe, frame, spectra, Executor()).stream;
}

Bytes encode_to_size(const Picture& picture, const jpeg::PerceptualModel& model, size_t bytes) {
  constexpr double kTolerance = 0.02;
  Bytes stream;
  const auto excess = [&](double position) {
    stream = encode_with(picture, model, search::quality_at(position), jpeg::Subsampling::k420);
    return std::log(static_cast<double>(stream.size()) / static_cast<double>(bytes)) / kTolerance;
  };
  search::search_position(excess, {.slope = 200}, false);
  return stream;
}

double log_distortion(const Picture& picture, ByteSpan stream) {
  const TemporaryPnm original(picture.pixels, "a");
  const TemporaryPnm decoded(jpeg::decode(stream, {}, Executor()), "b");
  const std::string files = original.quoted() + decoded.quoted();
  const double butteraugli = score_from("butteraugli_main" + files + " --pnorm 3");
  const double ssimulacra = score_from("ssimulacra_main" + files);
  return kButteraugliShare * kBytesPerButteraugli * std::log(std::max(butteraugli, 0.1)) +
         (1 - kButteraugliShare) * kBytesPerSsimulacra * std::log(std::max(ssimulacra, 0.002));
}

}  // namespace tessera::fit
