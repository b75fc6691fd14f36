#include "codec/archive/model/strip_state.h"

namespace tessera::archive {
namespace {

constexpr BlockState kBlank{};

Quantiser quantiser_for(const Steps& steps) {
  Quantiser quantiser;
  for (int place = 0; place < 64; ++place) {
    const int u = place % 8;
    const int v = place / 8;
    const int step = std::min<int>(steps[place], INT16_MAX);
    quantiser.steps[(u + v) % 8][u] = quantiser.by_place[v][u] = step;
    quantiser.inverses[(u + v) % 8][u] = std::min((32'768 + step / 2) / step, INT16_MAX);
  }
  return quantiser;
}

std::unique_ptr<FirstLayer> first_layer_of(const Priors& priors) {
  auto layer = std::make_unique<FirstLayer>();
  for (int unit = 0; unit < kHidden; ++unit) {
    for (int zone = 0; zone < kZones; ++zone) {
      for (int input = 0; input < kInputs; ++input) {
        for (const bool chroma : {false, true}) {
          layer->weights[chroma][zone][input / 2][2 * unit + input % 2] =
              priors.zones[chroma][zone].hidden[input][unit];
        }
      }
    }
    for (int role = 0; role < kRoles; ++role) {
      for (int place = 0; place < kPlaces; ++place) {
        layer->offsets[role][place][2 * unit] = priors.places[role][place].hidden[unit];
      }
    }
  }
  return layer;
}

void prefetch(const BlockState& state) {
#pragma GCC unroll 16
  for (size_t at = 0; at < sizeof state; at += 64) {
    __builtin_prefetch(reinterpret_cast<const char*>(&state) + at);
  }
}

int luma_ratio(int luma, int own) { return luma == own || luma == 2 * own ? luma / own : 0; }

}  // namespace

StripState::StripState(const Frame& frame, std::span<const Steps> steps, const Priors& priors)
    : frame_(frame),
      priors_(priors),
      first_layer_(first_layer_of(priors)),
      learned_(std::make_unique<Learned>()) {
  for (int role = 0; role < kRoles; ++role) {
    for (int zone = 0; zone < kZones; ++zone) {
      learned_->weights[role][zone] = priors.zones[role > 0][zone].outputs;
    }
  }
  learned_->biases = priors.biases;

  const std::vector<Component>& components = frame.components;
  planes_.resize(components.size());
  for (size_t index = 0; index < components.size(); ++index) {
    const Component& own = components[index];
    Plane& plane = planes_[index];
    plane.width = frame.mcus_across() * own.across;
    plane.items.resize(plane.width * (own.down + 1));
    plane.quantiser = quantiser_for(steps[index]);
    if (index == 0) continue;
    const Component& before = components[index - 1];
    plane.follows_twin = index > 1 && before.across == own.across && before.down == own.down;
    plane.luma_across = luma_ratio(components[0].across, own.across);
    plane.luma_down = luma_ratio(components[0].down, own.down);
    if (plane.luma_across * plane.luma_down > 1 && !plane.follows_twin) {
      plane.shrunk_luma = {plane.width, own.down + 1};
    }
  }
}

size_t StripState::memory(const Frame& frame) {
  size_t bytes = sizeof(FirstLayer) + sizeof(Learned);
  for (const Component& own : frame.components) {
    const size_t blocks = frame.mcus_across() * own.across * (own.down + 1);
    const bool is_first = &own == frame.components.data();
    bytes += sizeof(Plane) + blocks * (sizeof(BlockState) + (is_first ? 0 : sizeof(Surface)));
  }
  return bytes;
}

std::optional<Shrinking> StripState::start_line(size_t component) {
  Plane& plane = planes_[component];
  component_ = component;
  line_ = plane.next_line++;
  here_ = plane.line(line_);
  above_ = line_ > 0 ? plane.line(line_ - 1) : nullptr;
  twin_ = plane.follows_twin ? planes_[component - 1].line(line_) : nullptr;
  const int luma_blocks = plane.luma_across * plane.luma_down;
  luma_ = luma_blocks > 0 ? planes_[0].line(line_ * plane.luma_down) : nullptr;
  shrunk_luma_ = nullptr;
  if (luma_blocks <= 1) return std::nullopt;
  size_t owner = component;
  while (planes_[owner].follows_twin) --owner;
  Lines<Surface>& shrunk = planes_[owner].shrunk_luma;
  shrunk_luma_ = shrunk.line(line_);
  if (owner != component) return std::nullopt;
  return Shrinking{plane.luma_across,
                   plane.luma_down,
                   {shrunk.line(line_), plane.width},
                   line_ > 0 ? shrunk.line(line_ - 1) : nullptr};
}

Neighbours StripState::neighbours(size_t x) const {
  const Plane& plane = planes_[component_];
  const bool has_above = above_ != nullptr;
  const bool has_left = x > 0;
  const BlockState* left = has_left ? &here_[x - 1] : has_above ? &above_[x] : &kBlank;
  const BlockState* above = has_above ? &above_[x] : left;
  const BlockState* luma = luma_ != nullptr ? &luma_[x * plane.luma_across] : &kBlank;
  const BlockState* twin = twin_ != nullptr ? &twin_[x] : &kBlank;
  // A line's states don't fit the nearer caches.
  if (has_above && x + 2 < plane.width) prefetch(above_[x + 2]);
  if (x + 1 < plane.width) prefetch(here_[x + 1]);
  const Surface& luma_surface = shrunk_luma_ != nullptr ? shrunk_luma_[x] : luma->surface;
  return {.above = above,
          .left = left,
          .above_left = has_above && has_left ? above - 1 : above,
          .above_right = has_above && x + 1 < plane.width ? above + 1 : above,
          .has_above = has_above,
          .has_left = has_left,
          .guides = {{{&luma_surface.detail, luma}, {&twin->surface.detail, twin}}}};
}

}  // namespace tessera::archive
