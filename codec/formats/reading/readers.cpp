#include "codec/formats/reading/readers.h"

#include "codec/formats/metadata/warnings.h"

namespace tessera::formats {

void accept_damage(std::string_view format, const Damage& damage, const DecodeSettings& settings,
                   Picture& picture) {
  if (!settings.salvage) throw damage_error(format, damage);
  if (!picture.salvaged) picture.warnings.push_back(salvage_warning(format, damage));
  picture.salvaged = true;
}

Size checked_size(uint64_t width, uint64_t height, const ImageLimits& limits) {
  check_dimensions(width, height, limits);
  // Whatever the operator allows, a row's samples must be countable in an int.
  check_dimensions(width, height, {.max_pixels = UINT64_MAX, .max_side = 1 << 24});
  return {static_cast<int>(width), static_cast<int>(height)};
}

Warning frames_dropped() {
  return {"animation_dropped", "The file is an animation. Only its first frame was kept."};
}

Warning images_dropped() {
  return {"images_dropped", "The file holds several pages or images. Only the main one was kept."};
}

Warning end_cut_off() { return metadata::metadata_damaged("What follows the picture"); }

Warning depth_reduced(int bits, int kept_bits) {
  return {"depth_reduced", "Samples of " + std::to_string(bits) + " bits were rounded to " +
                               std::to_string(kept_bits) + "."};
}

}  // namespace tessera::formats
