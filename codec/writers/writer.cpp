#include "codec/writers/writer.h"

#include "codec/formats/metadata/warnings.h"

namespace tessera::writers {

void require_passed(const std::optional<CrossCheck>& check) {
  if (!check || check->ok) return;
  throw Error(ErrorKind::kInternal, "crosscheck_failed",
              "The result failed its check against " + check->reference + " (" + check->problem +
                  "), so it wasn't sent. Keep the original, and please report this.");
}

Warnings metadata_left_out(std::string_view file, const formats::Metadata& metadata,
                           const Settings& settings) {
  std::vector<std::string> lost;
  if (!metadata.exif.empty()) lost.emplace_back("EXIF");
  if (!metadata.xmp.empty()) lost.emplace_back("XMP");
  if (!metadata.iptc.empty()) lost.emplace_back("IPTC");
  if (!metadata.gain_map.empty()) lost.emplace_back("the HDR gain map");
  if (!metadata.video.empty()) lost.emplace_back("the motion video");
  if (!metadata.comments.empty()) lost.emplace_back("comments");
  lost.insert(lost.end(), metadata.uncarried.begin(), metadata.uncarried.end());
  if (lost.empty() || settings.metadata == MetadataPolicy::kStrip) return {};
  return {formats::metadata::metadata_dropped(
      std::string(file) + " holds only the pixels and their colour profile, so it left out " +
      formats::metadata::list_in_words(lost) + ".")};
}

}  // namespace tessera::writers
