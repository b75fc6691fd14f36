#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "codec/base/executor.h"
#include "codec/image/image.h"
#include "codec/study/coding/segments.h"

namespace tessera::study {

// One of a codec's options. Query strings, flags and validation all come from it.
struct Knob {
  enum class Kind { kInteger, kNumber, kText };

  std::string_view name;
  Kind kind = Kind::kNumber;
  std::string_view help;
  std::string_view default_value = {};
  double minimum = 0;  // inclusive
  double maximum = 0;
  std::string_view sweep = {};       // what a comparison tries unless it is told otherwise
  std::string_view instead_of = {};  // a knob that can't be given with this one
  std::string_view form = {};        // a phrase that describes valid text
  bool (*accepts)(std::string_view text) = nullptr;
};

// Valid values by knob name. A knob with a default is present, unless another stands instead of it.
struct Settings {
  std::map<std::string_view, std::variant<double, std::string>> values;

  bool has(const Knob& knob) const { return values.contains(knob.name); }
  double number(const Knob& knob) const { return std::get<double>(values.at(knob.name)); }
  const std::string& text(const Knob& knob) const {
    return std::get<std::string>(values.at(knob.name));
  }
};

using Facts = std::vector<std::pair<std::string, std::variant<int64_t, double, std::string>>>;
using BitCounts = std::vector<std::pair<std::string, uint64_t>>;
using ChannelBits = std::vector<std::pair<std::string, BitCounts>>;

// What a codec makes of an image.
struct Coded {
  Bytes parameters;
  Payload payload;
  Facts facts;       // for the report
  ChannelBits bits;  // what the payload spends on each channel
};

using Encoder = std::function<Coded(const Settings& settings)>;

struct Shape {
  Size size;
  int channels = 0;

  size_t samples() const { return size.pixels() * channels; }
};

// Upper estimates, in bytes.
struct EncodeMemory {
  size_t stream = 0;
  size_t working = 0;  // beside the image and the payload
  // The part of `working` that outlasts a call: what the Encoder holds, and small blocks that the
  // allocator keeps.
  size_t lasting = 0;
};

struct Codec {
  uint8_t id = 0;  // in the container, so for good
  std::string_view name;
  std::vector<Knob> knobs;

  // Does the work that all these settings have in common. The image and the executor must outlive
  // the result, which takes any one of the settings.
  Encoder (*prepare)(ImageView image, std::span<const Settings> all, const Executor& executor);

  // Fills an image of the header's shape. Neither section is trusted.
  Digest (*decode)(ByteReader& parameters, ByteReader& payload, Image& image,
                   const Executor& executor);

  EncodeMemory (*encode_memory)(Shape shape, const Settings& settings, size_t threads);
  size_t (*decode_memory)(Shape shape, size_t threads);  // beside the image
};

// Codec::prepare for a codec whose settings have no work in common.
template <Coded (*encode)(ImageView, const Settings&, const Executor&)>
Encoder each_alone(ImageView image, std::span<const Settings>, const Executor& executor) {
  return [image, &executor](const Settings& settings) { return encode(image, settings, executor); };
}

inline std::string rgb_name(int channel, int channels) {
  return {channels == 1 ? 'y' : "rgb"[channel]};
}

std::span<const Codec> codecs();

// Null if there is none.
const Codec* find_codec(std::string_view name);

}  // namespace tessera::study
