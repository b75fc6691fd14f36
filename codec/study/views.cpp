#include "codec/study/views.h"

#include <array>
#include <cmath>

#include "codec/study/transforms/basis.h"
#include "codec/study/transforms/whole_dct.h"

namespace tessera::study {
namespace {

constexpr int kGridLine = 2;

int basis_zoom(int n) { return std::max(1, 512 / (n * n)); }

void for_each_row(int height, const Executor& executor, const std::function<void(int)>& row) {
  constexpr int kBandRows = 32;
  executor.parallel_for((height + kBandRows - 1) / kBandRows, [&](size_t band) {
    const int top = static_cast<int>(band) * kBandRows;
    for (int y = top; y < std::min(height, top + kBandRows); ++y) row(y);
  });
}

Image luma_of(ImageView image, const Executor& executor) {
  Image luma(image.size(), 1);
  for_each_row(image.height, executor, [&](int y) {
    const uint8_t* from = image.row(y);
    for (int x = 0; x < image.width; ++x, from += image.channels) {
      luma.row(y)[x] = image.channels == 1
                           ? from[0]
                           : to_sample(0.299 * from[0] + 0.587 * from[1] + 0.114 * from[2]);
    }
  });
  return luma;
}

}  // namespace

void turn_into_error_image(Image& decoded, ImageView original, double gain,
                           const Executor& executor) {
  std::array<uint8_t, 511> shades{};
  for (int error = -255; error <= 255; ++error) shades[error + 255] = to_sample(128 + gain * error);
  for_each_row(original.height, executor, [&](int y) {
    const uint8_t* wanted = original.row(y);
    uint8_t* row = decoded.row(y);
    for (size_t i = 0; i < original.row_bytes(); ++i) row[i] = shades[255 + wanted[i] - row[i]];
  });
}

Image spectrum_image(ImageView image, const Executor& executor) {
  Image picture = luma_of(image, executor);
  const Matrix terms = whole_dct(picture, 0, image.size(), executor);
  double largest = 1;
  for (const double term : terms.entries()) largest = std::max(largest, std::abs(term));
  const double scale = 255 / std::log1p(largest);
  for_each_row(image.height, executor, [&](int y) {
    std::ranges::transform(terms.row(y), picture.row(y), [&](double term) {
      return to_sample(scale * std::log1p(std::abs(term)));
    });
  });
  return picture;
}

size_t spectrum_memory(Size size, size_t threads) {
  return size.pixels() + whole_dct_memory(size, size, threads);
}

Size basis_image_size(int n) {
  const int side = n * (n * basis_zoom(n) + kGridLine) + kGridLine;
  return {side, side};
}

Image basis_image(int n) {
  Image picture(basis_image_size(n), 1);
  // The grid is the product of one line with itself. NaN marks the rules between the images.
  std::vector<double> line(kGridLine, NAN);
  for (int u = 0; u < n; ++u) {
    for (int x = 0; x < n; ++x) line.insert(line.end(), basis_zoom(n), dct_entry(n, u, x));
    line.insert(line.end(), kGridLine, NAN);
  }
  const double scale = 127.0 * n / 2;  // no entry of a basis image is over 2 / n
  for (int y = 0; y < picture.height(); ++y) {
    std::ranges::transform(line, picture.row(y), [&](double across) {
      const double entry = across * line[y];
      return std::isnan(entry) ? uint8_t{0} : to_sample(128 + scale * entry);
    });
  }
  return picture;
}

}  // namespace tessera::study
