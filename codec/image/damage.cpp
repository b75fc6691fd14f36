#include "codec/image/damage.h"

namespace tessera {
namespace {

// A library's message may quote the upload, so only printable ASCII goes on.
std::string printable(std::string_view text) {
  constexpr size_t kLongest = 160;
  std::string kept;
  for (const char letter : text.substr(0, kLongest)) {
    kept += letter >= ' ' && letter <= '~' ? letter : ' ';
  }
  kept.erase(kept.find_last_not_of(" .") + 1);
  return kept;
}

std::string describe(std::string_view format, const Damage& damage) {
  return "The " + std::string(format) + " file is " +
         (damage.cut_off ? "cut off (truncated)" : "damaged") + ": " + printable(damage.cause) +
         ". ";
}

Error make_error(std::string_view format, const Damage& damage, const char* way_out) {
  return {ErrorKind::kUnprocessable, damage.cut_off ? "truncated_image" : "damaged_image",
          describe(format, damage) + way_out};
}

}  // namespace

Error damage_error(std::string_view format, const Damage& damage) {
  return make_error(format, damage,
                    "Send an intact copy, or set `salvage = true` to keep what can be read.");
}

Error unreadable_error(std::string_view format, const Damage& damage) {
  return make_error(format, damage, "Nothing of the picture can be read. Send an intact copy.");
}

Warning salvage_warning(std::string_view format, const Damage& damage) {
  return {"salvaged", describe(format, damage) + "Part of the picture may be missing or wrong."};
}

}  // namespace tessera
