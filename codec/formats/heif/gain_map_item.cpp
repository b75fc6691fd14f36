#include "codec/formats/heif/gain_map_item.h"

#include <algorithm>

#include "codec/formats/gain_map/apple.h"
#include "codec/formats/gain_map/hdrgm.h"
#include "codec/formats/heif/paint.h"

namespace tessera::formats::heif {
namespace {

// A file has one map, which it may describe in two ways.
constexpr int kMostAttempts = 4;

// A map is a fraction of its picture's work, and is decoded beside it.
constexpr size_t kMapLanes = 2;

struct Candidate {
  const Item* image = nullptr;
  const Item* owner = nullptr;
  std::optional<gain_map::Description> description = {};
  bool is_apple = false;
};

const Item* owner_among(const Scene& primary, uint32_t id) {
  const auto found = std::ranges::find(primary.layout.derivation, id, &Item::id);
  return found == primary.layout.derivation.end() ? nullptr : *found;
}

// Its inputs are the stored picture and the map, and its colour is that of the other picture.
Candidate from_tone_map(const Container& container, const Item& item, const Scene& primary) {
  const std::vector<const Item*> inputs = sources_of(container, item);
  Candidate found = {inputs.back(), owner_among(primary, inputs.front()->id)};
  if (inputs.size() != 2 || found.owner == nullptr || item.data_bytes() > 4096) return {};
  Bytes joined;
  Cursor in(item.data(joined));
  if (in.integer(1) == 0) found.description = gain_map::read_iso(in.rest());
  if (found.description && !found.description->in_base_primaries) {
    const Colour other = colour_of(item, {});
    auto& primaries = found.description->formula.primaries;
    if (other.space && other.space->primaries != Cicp::kUnspecified) {
      if (const auto xy = other.space->chromaticities()) primaries = colorants_of(*xy);
    } else if (!other.icc.empty()) {
      primaries = gain_map::primaries_of(other.icc);
    }
  }
  return found;
}

Candidate from_auxiliary(const Container& container, const Item& item, const Scene& primary) {
  Candidate found = {&item};
  for (const Item* image : primary.layout.derivation) {
    if (item.refers_to("auxl", image->id)) found.owner = image;
  }
  if (found.owner == nullptr) return {};
  const std::string xmp = small_xmp_of(container, item.id);
  found.description = gain_map::read_hdrgm(xmp);
  if (!found.description && auxiliary_type(item).starts_with("urn:com:apple:")) {
    found.description = gain_map::read_apple(xmp, small_exif_of(container, container.primary));
    found.is_apple = true;
  }
  return found;
}

std::optional<GainMapItem> check(const Container& container, const Candidate& candidate,
                                 const Scene& primary, ImageLimits limits) {
  if (!candidate.description) return {};
  const bool base_is_hdr = candidate.description->base_is_hdr;
  const std::optional<Cicp>& space = primary.colour.space;
  if (space && space->transfer != Cicp::kUnspecified && space->is_hdr() != base_is_hdr) return {};
  // A gain map may be a little larger than its photo, but not a way round the limits.
  limits.max_pixels =
      std::min<uint64_t>(limits.max_pixels, primary.layout.whole.pixels() + 4'000'000);
  GainMapItem item = {
      compose_companion(container, *candidate.image, *candidate.owner, primary.layout, limits),
      candidate.description->formula,
      candidate.is_apple,
      {}};
  const int channels = item.image.scene.grey ? 1 : 3;
  item.info = {item.image.size, channels, companion_memory(item.image, {channels}, kMapLanes),
               base_is_hdr};
  return item;
}

// Samsung codes a grey map as colour, since its hardware can't do otherwise.
Image without_idle_colour(Image map) {
  constexpr int kRounding = 2;
  if (map.channels() == 1) return map;
  Image grey(map.size(), 1);
  const uint8_t* in = map.row(0);
  for (uint8_t& sample : grey.samples()) {
    if (std::abs(in[0] - in[1]) > kRounding || std::abs(in[2] - in[1]) > kRounding) return map;
    sample = in[1];
    in += 3;
  }
  return grey;
}

}  // namespace

std::optional<GainMapItem> find_gain_map(const Container& container, const Scene& primary,
                                         const ImageLimits& limits) {
  int attempts = 0;
  // The standard's description outranks a maker's own.
  for (const bool standard : {true, false}) {
    for (const auto& [id, item] : container.items) {
      if (standard ? item.type != "tmap" : !auxiliary_type(item).ends_with("gainmap")) continue;
      try {
        const auto candidate =
            (standard ? from_tone_map : from_auxiliary)(container, item, primary);
        if (candidate.owner == nullptr) continue;
        if (++attempts > kMostAttempts) return {};
        if (auto found = check(container, candidate, primary, limits)) return found;
      } catch (const Error&) {
        continue;  // a damaged map never fails its photo
      }
    }
  }
  return {};
}

std::shared_ptr<const GainMap> decode_gain_map(const GainMapItem& item, Size size,
                                               const Executor& executor) {
  try {
    MosaicResult result;
    Image samples = read_companion(item.image, size, {item.info.channels},
                                   {.most_lanes = kMapLanes}, executor, result)
                        .take();
    if (item.formula.is_uniform()) samples = without_idle_colour(std::move(samples));
    GainMap map = {std::move(samples), item.formula};
    if (item.needs_apple_remap) gain_map::remap_apple(map);
    return std::make_shared<const GainMap>(std::move(map));
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::kCancelled) throw;
    return nullptr;
  }
}

}  // namespace tessera::formats::heif
