#include "tools/fit_model/corpus.h"

#include <algorithm>
#include <map>

#include "codec/jpeg/source.h"
#include "tests/support/corpus.h"
#include "tests/support/read_image.h"

namespace tessera::fit {

Split split_folders(const Paths& folders) {
  Split split;
  std::map<std::string, bool> is_kept_out;
  for (const std::filesystem::path& folder : folders) {
    Paths files(std::filesystem::directory_iterator(folder), {});
    std::ranges::sort(files);
    Paths& fitted = split.fitted.emplace_back();
    size_t new_names = 0;
    for (const std::filesystem::path& file : files) {
      const auto [entry, is_new] = is_kept_out.emplace(file.stem().string(), new_names % 3 == 0);
      if (is_new) ++new_names;
      (entry->second ? split.kept_out : fitted).push_back(file);
    }
    if (fitted.empty()) throw std::runtime_error(folder.string() + " leaves nothing to fit.");
  }
  return split;
}

Corpus::Corpus(const Paths& folders) {
  for (const Paths& files : split_folders(folders).fitted) {
    std::vector<Picture>& pictures = sets_.emplace_back();
    for (const std::filesystem::path& path : files) {
      const Bytes file = testing::load_file(path);
      const auto source = jpeg::describe_source(file, Orientation::kUpright);
      pictures.push_back({testing::read_image(file), source ? source->quantization : std::nullopt});
      const Image& pixels = pictures.back().pixels;
      if (pixels.channels() != 3 || std::min(pixels.width(), pixels.height()) < 256) {
        throw std::runtime_error(path.string() + " isn't in colour and 256 pixels a side or more.");
      }
    }
  }
}

const Picture& Corpus::at_turn(size_t turn) const {
  const std::vector<Picture>& pictures = sets_[turn % sets_.size()];
  return pictures[turn / sets_.size() % pictures.size()];
}

const Picture& Corpus::jpeg_at_turn(size_t turn) const {
  std::vector<const Picture*> jpegs;
  for (const std::vector<Picture>& pictures : sets_) {
    for (const Picture& picture : pictures) {
      if (picture.source) jpegs.push_back(&picture);
    }
  }
  if (jpegs.empty()) throw std::runtime_error("This stage needs some JPEGs to fit to.");
  return *jpegs[turn % jpegs.size()];
}

Picture random_crop(const Picture& picture, Size size, std::mt19937& random) {
  const Image& whole = picture.pixels;
  Image crop({std::min(size.width, whole.width()), std::min(size.height, whole.height())},
             whole.channels());
  const size_t grid = picture.source ? 16 : 1;
  const size_t left = random() % ((whole.width() - crop.width()) / grid + 1) * grid;
  const auto top =
      static_cast<int>(random() % ((whole.height() - crop.height()) / grid + 1) * grid);
  for (int y = 0; y < crop.height(); ++y) {
    std::copy_n(whole.row(top + y) + left * whole.channels(), crop.row_bytes(), crop.row(y));
  }
  return {std::move(crop), picture.source};
}

Picture large_crop(const Picture& picture, std::mt19937& random) {
  const auto side = [](int whole) { return std::min((whole - 1) / 64 * 64, 704); };
  return random_crop(picture, {side(picture.pixels.width()), side(picture.pixels.height())},
                     random);
}

}  // namespace tessera::fit
