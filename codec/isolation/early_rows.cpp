#include "codec/isolation/early_rows.h"

#include <algorithm>

#include "codec/isolation/stream.h"

namespace tessera::isolation {

void EarlyRows::add(ByteSpan samples, uint64_t pixel_bytes) {
  require(pixel_bytes > 0 && pixel_bytes <= widest_pixel_, "rows of the wrong kind");
  if (image_.channels() == 0) image_ = Image(size_, static_cast<int>(pixel_bytes));
  require(samples.size() <= bytes_held() - filled_, "too many rows");
  std::copy_n(samples.data(), samples.size(), image_.samples().data() + filled_);
  filled_ += samples.size();
}

Pixels EarlyRows::take(SampleFormat format) {
  require(filled_ > 0 && filled_ == bytes_held(), "too few rows");
  require(image_.channels() == format.pixel_bytes(), "rows unlike their description");
  return {std::move(image_), format};
}

}  // namespace tessera::isolation
