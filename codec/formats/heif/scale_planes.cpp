#include "codec/formats/heif/scale_planes.h"

#include <algorithm>
#include <vector>

#include "codec/image/lanczos.h"

namespace tessera::formats::heif {
namespace {

Size plane_size(const Planes& planes, int c) {
  const int across = c > 0 && planes.chroma < 3 ? 2 : 1, down = c > 0 && planes.chroma < 2 ? 2 : 1;
  return {(planes.size.width + across - 1) / across, (planes.size.height + down - 1) / down};
}

template <typename Sample>
void scale_plane(const Planes& planes, int c, Size to, Sample* out) {
  const Size from = plane_size(planes, c);
  const AxisFilter across = lanczos_filter(from.width, 0, 1, to.width);
  const AxisFilter down = lanczos_filter(from.height, 0, 1, to.height);
  const auto brightest = static_cast<float>((1 << planes.bits) - 1);
  std::vector<float> row;
  for (const AxisFilter::Window& rows : down.windows) {
    row.assign(from.width, 0);
    for (int i = 0; i < rows.count; ++i) {
      const auto* in =
          reinterpret_cast<const Sample*>(planes.data[c] + (rows.first + i) * planes.stride[c]);
      const float weight = down.weights[rows.offset + i];
      for (int x = 0; x < from.width; ++x) row[x] += weight * in[x];
    }
    for (const AxisFilter::Window& columns : across.windows) {
      float sum = 0.5F;
      for (int i = 0; i < columns.count; ++i) {
        sum += across.weights[columns.offset + i] * row[columns.first + i];
      }
      *out++ = static_cast<Sample>(std::clamp(sum, 0.0F, brightest));
    }
  }
}

}  // namespace

Planes scale_planes(const Planes& planes, Size size, std::array<Buffer<uint8_t>, 3>& storage) {
  Planes scaled = {.size = size, .bits = planes.bits, .chroma = planes.chroma};
  const bool deep = planes.bits > 8;
  for (int c = 0; c < (planes.chroma == 0 ? 1 : 3); ++c) {
    const Size to = plane_size(scaled, c);
    scaled.stride[c] = to.width * (deep ? 2 : 1);
    storage[c] = Buffer<uint8_t>(scaled.stride[c] * to.height);
    scaled.data[c] = storage[c].data();
    if (deep) {
      scale_plane(planes, c, to, reinterpret_cast<uint16_t*>(storage[c].data()));
    } else {
      scale_plane(planes, c, to, storage[c].data());
    }
  }
  return scaled;
}

}  // namespace tessera::formats::heif
