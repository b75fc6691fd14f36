#include "codec/writers/writer.h"

#include "codec/formats/metadata/inventory.h"
#include "codec/formats/metadata/warnings.h"

namespace tessera::writers {

std::string subsampling_name(Subsampling subsampling) {
  return std::array{"444", "422", "420"}.at(static_cast<size_t>(subsampling));
}

std::string effort_name(Effort effort) {
  return std::array{"fast", "balanced", "max"}.at(static_cast<size_t>(effort));
}

void require_passed(const std::optional<CrossCheck>& check) {
  if (!check || check->ok) return;
  throw Error(ErrorKind::kInternal, "crosscheck_failed",
              "The result failed its check against " + check->reference + " (" + check->problem +
                  "), so it wasn't sent. Keep the original, and please report this.");
}

Warnings metadata_left_out(std::string_view file, const formats::Metadata& metadata,
                           const Settings& settings) {
  const std::vector<std::string> lost = formats::metadata::Inventory(metadata).remaining();
  if (lost.empty() || settings.metadata == MetadataPolicy::kStrip) return {};
  return {formats::metadata::metadata_dropped(
      std::string(file) + " holds only the pixels and their colour profile, so it left out " +
      formats::metadata::list_in_words(lost) + ".")};
}

}  // namespace tessera::writers
