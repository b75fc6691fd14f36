#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "codec/archive/model/block_state.h"
#include "codec/archive/scans/coded_image.h"
#include "codec/archive/scans/tables.h"

namespace tessera::archive {

// The priors of the first layer, in the pairs that it takes them in.
struct alignas(64) FirstLayer {
  Table<Weights, 2, kZones> weights{};
  Table<Layer, kRoles, kPlaces> offsets{};
};

// The numbers that start from the priors and then follow the picture.
struct alignas(64) Learned {
  Table<Weights, kRoles, kZones> weights;
  Biases<int16_t> biases;
  int dither = 0;    // lets steps of less than one add up
  uint8_t turn = 0;  // picks the coefficient to learn from
};

// A line of surfaces to be made from the first component, at another's resolution.
struct Shrinking {
  int across;  // blocks that go into one
  int down;
  std::span<Surface> line;
  const Surface* above;  // may be null
};

// All that the model carries from block to block within a strip.
class StripState {
 public:
  // `steps` are by component.
  StripState(const Frame& frame, std::span<const Steps> steps, const Priors& priors);

  static size_t memory(const Frame& frame);

  const Frame& frame() const { return frame_; }
  const Priors& priors() const { return priors_; }
  const FirstLayer& first_layer() const { return *first_layer_; }
  Learned& learned() { return *learned_; }
  const Quantiser& quantiser(size_t component) const { return planes_[component].quantiser; }

  // Lines of blocks come in the order that they are coded in: for each row of MCUs, each
  // component's from the top. The other two functions speak of the line that was started last.
  // The caller does any shrinking that is returned.
  std::optional<Shrinking> start_line(size_t component);
  Neighbours neighbours(size_t x) const;
  BlockState& block(size_t x) { return planes_[component_].line(line_)[x]; }

 private:
  // The lines of one row of MCUs and the line above them, in a ring.
  template <typename T>
  struct Lines {
    Lines() = default;
    Lines(size_t line_width, int count) : width(line_width), items(line_width * count) {}

    size_t start(int y) const { return y * width % items.size(); }
    T* line(int y) { return &items[start(y)]; }

    size_t width = 0;
    std::vector<T> items;
  };

  struct Plane : Lines<BlockState> {
    Quantiser quantiser;
    int next_line = 0;
    int luma_across = 0;  // blocks of the first component to one of these; 0 if it is no guide
    int luma_down = 0;
    bool follows_twin = false;  // the component before is sampled alike, and isn't the first
    Lines<Surface> shrunk_luma;
  };

  const Frame& frame_;
  const Priors& priors_;
  std::unique_ptr<FirstLayer> first_layer_;
  std::unique_ptr<Learned> learned_;
  std::vector<Plane> planes_;

  size_t component_ = 0;
  int line_ = 0;
  const BlockState* here_ = nullptr;
  const BlockState* above_ = nullptr;
  const BlockState* luma_ = nullptr;
  const Surface* shrunk_luma_ = nullptr;
  const BlockState* twin_ = nullptr;
};

}  // namespace tessera::archive
