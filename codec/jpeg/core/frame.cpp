#include "codec/jpeg/core/frame.h"

namespace tessera::jpeg {
namespace {

std::vector<Component> components_for(int channels, Subsampling subsampling) {
  std::vector<Component> components(channels);
  components[0].across = subsampling == Subsampling::k444 ? 1 : 2;
  components[0].down = subsampling == Subsampling::k420 ? 2 : 1;
  return components;
}

}  // namespace

Frame::Frame(Size image_size, std::vector<Component> parts)
    : size(image_size), components(std::move(parts)) {
  // A lone component is never interleaved, so its sampling factors mean nothing (T.81 A.2.2).
  if (components.size() == 1) components[0].across = components[0].down = 1;
  for (const Component& component : components) {
    mcu_size.width = std::max(mcu_size.width, 8 * component.across);
    mcu_size.height = std::max(mcu_size.height, 8 * component.down);
  }
  mcus = {divide_up(size.width, mcu_size.width), divide_up(size.height, mcu_size.height)};
}

Frame::Frame(Size image_size, int channels, Subsampling subsampling)
    : Frame(image_size, components_for(channels, subsampling)) {}

Size Frame::samples(int component) const {
  return {divide_up(size.width * 8 * components[component].across, mcu_size.width),
          divide_up(size.height * 8 * components[component].down, mcu_size.height)};
}

Size Frame::blocks(int component) const {
  const Size plane = samples(component);
  return {divide_up(plane.width, 8), divide_up(plane.height, 8)};
}

int Frame::first_block(int component) const {
  int blocks = 0;
  for (int earlier = 0; earlier < component; ++earlier) blocks += components[earlier].blocks();
  return blocks;
}

}  // namespace tessera::jpeg
