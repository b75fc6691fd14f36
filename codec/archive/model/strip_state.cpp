#include "codec/archive/model/strip_state.h"

namespace tessera::archive {
namespace {

constexpr BlockState kBlank{};

template <size_t kRows, size_t kColumns, size_t kCount>
void widen(const std::array<Table<int16_t, kRows, kColumns>, kCount>& priors,
           std::array<Table<uint32_t, kRows, kColumns>, kCount>& biases) {
  for (size_t table = 0; table < kCount; ++table) {
    for (size_t row = 0; row < kRows; ++row) {
      for (size_t i = 0; i < kColumns; ++i) biases[table][row][i] = 32 * priors[table][row][i];
    }
  }
}

// The spectrum of two blocks that follow each other, at half their resolution in that direction.
// `kAlong` is the distance between frequencies in that direction, and `kBeside` in the other.
template <int kAlong, int kBeside>
Spectrum halve(const Spectrum& first, const Spectrum& second) {
  // In 256ths: the share of each low frequency in frequencies 1, 3, 5 and 7.
  constexpr Table<int, 4, 4> kOddShares = {
      {{116, 53, -10, 3}, {-41, 101, 66, -12}, {27, -45, 98, 63}, {-23, 36, -48, 111}}};
  Spectrum out;
  for (int line = 0; line < 8 * kBeside; line += kBeside) {
    std::array<int, 4> differences{};
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) {
      const int at = line + k * kAlong;
      const int mirrored = k % 2 == 0 ? second[at] : -second[at];
      out[line + 2 * k * kAlong] = static_cast<int16_t>((first[at] + mirrored) >> 1);
      differences[k] = first[at] - mirrored;
    }
#pragma GCC unroll 4
    for (int k = 0; k < 4; ++k) {
      const auto& shares = kOddShares[k];
      const int sum = shares[0] * differences[0] + shares[1] * differences[1] +
                      shares[2] * differences[2] + shares[3] * differences[3];
      out[line + (2 * k + 1) * kAlong] = static_cast<int16_t>(sum >> 8);
    }
  }
  return out;
}

int luma_ratio(int luma, int own) { return luma == own || luma == 2 * own ? luma / own : 0; }

}  // namespace

StripState::StripState(const Frame& frame, std::span<const Steps> steps, const Priors& priors)
    : frame_(frame), priors_(priors), learned_(std::make_unique<Learned>()) {
  for (int role = 0; role < kRoles; ++role) {
    for (int zone = 0; zone < kZones; ++zone) {
      learned_->mixers[role][zone] = priors.zones[role > 0][zone].mixers;
    }
  }
  widen(priors.biases.by_place, learned_->biases.by_place);
  widen(priors.biases.by_mood, learned_->biases.by_mood);
  widen(priors.biases.by_shape, learned_->biases.by_shape);

  const std::vector<Component>& components = frame.components;
  planes_.resize(components.size());
  for (size_t index = 0; index < components.size(); ++index) {
    const Component& own = components[index];
    Plane& plane = planes_[index];
    plane.width = frame.mcus_across() * own.across;
    plane.items.resize(plane.width * (own.down + 1));
    plane.quantiser.steps = steps[index];
    for (int i = 0; i < 64; ++i) plane.quantiser.inverses[i] = (1 << 20) / steps[index][i];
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
  size_t bytes = sizeof(Learned);
  for (const Component& own : frame.components) {
    const size_t blocks = frame.mcus_across() * own.across * (own.down + 1);
    const bool is_first = &own == frame.components.data();
    bytes += sizeof(Plane) + blocks * (sizeof(BlockState) + (is_first ? 0 : sizeof(Surface)));
  }
  return bytes;
}

void StripState::start_line(size_t component) {
  Plane& plane = planes_[component];
  component_ = component;
  line_ = plane.next_line++;
  here_ = plane.line(line_);
  above_ = line_ > 0 ? plane.line(line_ - 1) : nullptr;
  twin_ = plane.follows_twin ? planes_[component - 1].line(line_) : nullptr;
  const int luma_blocks = plane.luma_across * plane.luma_down;
  luma_ = luma_blocks > 0 ? planes_[0].line(line_ * plane.luma_down) : nullptr;
  shrunk_luma_ = nullptr;
  if (luma_blocks <= 1) return;
  size_t owner = component;
  while (planes_[owner].follows_twin) --owner;
  if (owner == component) shrink_luma(plane);
  shrunk_luma_ = planes_[owner].shrunk_luma.line(line_);
}

void StripState::shrink_luma(Plane& plane) {
  const BlockState* lower = planes_[0].line((line_ + 1) * plane.luma_down - 1);
  const auto column = [&](size_t x) {
    const Spectrum& upper = luma_[x].surface.values;
    return plane.luma_down == 1 ? upper : halve<8, 1>(upper, lower[x].surface.values);
  };
  Surface* here = plane.shrunk_luma.line(line_);
  const Surface* above = line_ > 0 ? plane.shrunk_luma.line(line_ - 1) : nullptr;
  for (size_t x = 0; x < plane.width; ++x) {
    const Spectrum values =
        plane.luma_across == 1 ? column(x) : halve<1, 8>(column(2 * x), column(2 * x + 1));
    SurfaceBuilder surface(above != nullptr ? &above[x] : nullptr, x > 0 ? &here[x - 1] : nullptr,
                           here[x]);
    for (int v = 7; v >= 0; --v) {
#pragma GCC unroll 8
      for (int u = 7; u >= 0; --u) surface.add(u, v, values[8 * v + u]);
    }
    surface.finish();
  }
}

Neighbours StripState::neighbours(size_t x) const {
  const Plane& plane = planes_[component_];
  const bool has_above = above_ != nullptr;
  const bool has_left = x > 0;
  const BlockState* left = has_left ? &here_[x - 1] : has_above ? &above_[x] : &kBlank;
  const BlockState* above = has_above ? &above_[x] : left;
  const BlockState* luma = luma_ != nullptr ? &luma_[x * plane.luma_across] : &kBlank;
  const BlockState* twin = twin_ != nullptr ? &twin_[x] : &kBlank;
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
