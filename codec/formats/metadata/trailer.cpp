#include "codec/formats/metadata/trailer.h"

#include <algorithm>

#include "codec/formats/metadata/mpf.h"
#include "codec/formats/metadata/segments.h"
#include "codec/formats/metadata/xmp.h"
#include "codec/formats/parsing/boxes.h"
#include "codec/formats/parsing/integers.h"
#include "codec/jpeg/core/trailers.h"

namespace tessera::formats::metadata {
namespace {

constexpr size_t kMaxImages = 16;

bool mentions(ByteSpan bytes, std::string_view text) {
  return as_text(bytes).find(text) != std::string_view::npos;
}

// As Ultra HDR and ISO 21496-1 do on both of their images.
bool mentions_gain_map(ByteSpan image) {
  return mentions(find_segment(image, kXmp), ns::kGainMap.uri) ||
         !find_segment(image, kIsoGainMap).empty();
}

bool may_have_gain_map(ByteSpan file) {
  return !find_segment(file, kMpf).empty() || mentions_gain_map(file);
}

bool is_gain_map(ByteSpan image) {
  const ByteSpan xmp = find_segment(image, kXmp);
  return mentions_gain_map(image) || mentions(xmp, "aux:hdrgainmap") ||
         mentions(xmp, "http://ns.apple.com/HDRGainMap/");
}

// Editors often leave the index stale, so each image is also sought right after the one before.
std::vector<ByteSpan> further_images(ByteSpan file, size_t position) {
  std::vector<size_t> offsets = mpf_offsets(file);
  std::ranges::sort(offsets);
  const auto image_starts_at = [&](size_t offset) {
    return offset >= position && offset < file.size() && starts_as_jpeg(file.subspan(offset));
  };
  std::vector<ByteSpan> images;
  while (images.size() < kMaxImages) {
    if (!image_starts_at(position)) {
      const auto indexed = std::ranges::find_if(offsets, image_starts_at);
      if (indexed == offsets.end()) break;
      position = *indexed;
    }
    images.push_back(first_image(file.subspan(position)));
    position += images.back().size();
  }
  return images;
}

ByteSpan gain_map_among(ByteSpan file, const std::vector<ByteSpan>& images) {
  if (!may_have_gain_map(file)) return {};
  const auto found = std::ranges::find_if(images, is_gain_map);
  return found == images.end() ? ByteSpan() : *found;
}

// How far from the end of the file the XMP puts the video, or 0.
double stated_video_bytes(XmlElement& xmp) {
  XmlElement* directory = find_element(xmp, ns::kContainer, "Directory");
  if (XmlElement* items = directory ? find_element(*directory, ns::kRdf, "Seq") : nullptr) {
    for (XmlElement& item : items->children) {
      const std::string* semantic = find_property(item, ns::kItem, "Semantic");
      if (semantic && *semantic == "MotionPhoto") {
        return find_number(item, ns::kItem, "Length").value_or(0);
      }
    }
  }
  return find_number(xmp, ns::kCamera, "MicroVideoOffset").value_or(0);
}

// From the start of the MP4 to the end of the file, which is how XMP measures it.
ByteSpan find_video(ByteSpan tail, XmlElement* xmp) {
  constexpr std::string_view kFirstBox = "ftyp";  // after four bytes of size
  const double stated_bytes = xmp ? stated_video_bytes(*xmp) : 0;
  const ByteSpan stated = stated_bytes >= 8 && stated_bytes <= static_cast<double>(tail.size())
                              ? tail.last(static_cast<size_t>(stated_bytes))
                              : ByteSpan();
  if (!stated.empty() && as_text(stated).substr(4).starts_with(kFirstBox)) return stated;
  const size_t start = jpeg::find_video_start(tail);
  return start < tail.size() ? tail.subspan(start) : stated;
}

// Whether a box that holds the frames or their index runs past the end. What follows a video's last
// box can be anything.
bool is_cut_off(ByteSpan video) {
  heif::Cursor boxes(video);
  while (const auto box = boxes.box()) {
    if (box->cut_off) return box->type == "ftyp" || box->type == "mdat" || box->type == "moov";
  }
  return false;
}

// What the main image announces, and a download that stopped short has lost.
void note_missing(ByteSpan file, size_t images, XmlElement* xmp, Metadata& metadata) {
  if (metadata.gain_map.empty() && mentions_gain_map(file)) {
    metadata.uncarried.emplace_back("an HDR gain map that is missing from the upload");
  } else if (images < mpf_offsets(file).size()) {
    metadata.uncarried.emplace_back("a gain map or further image that is missing from the upload");
  }
  const bool announced = xmp != nullptr && stated_video_bytes(*xmp) > 0;
  if (metadata.video.empty() ? announced : is_cut_off(metadata.video)) {
    metadata.video = metadata.video_preamble = {};
    metadata.uncarried.emplace_back("a motion video that is cut off in the upload");
  }
}

bool is_padding(ByteSpan bytes) {
  return std::ranges::all_of(bytes, [](uint8_t byte) { return byte == 0 || byte == 0xFF; });
}

}  // namespace

void read_trailer(ByteSpan file, size_t image_end, XmlElement* xmp, Metadata& metadata) {
  const std::vector<ByteSpan> images = further_images(file, image_end);
  metadata.gain_map = gain_map_among(file, images);
  if (const size_t others = images.size() - (metadata.gain_map.empty() ? 0 : 1); others > 0) {
    metadata.uncarried.push_back(std::to_string(others) +
                                 (others == 1 ? " further image" : " further images") +
                                 " (such as a preview or a depth map)");
  }

  size_t unknown_bytes = 0;
  ByteSpan tail = file.subspan(image_end);
  for (const ByteSpan image : images) {
    const ByteSpan gap = tail.first(image.data() - tail.data());
    if (!is_padding(gap)) unknown_bytes += gap.size();
    tail = tail.subspan(gap.size() + image.size());
  }
  const size_t samsung_bytes = jpeg::find_samsung_trailer(tail).bytes;
  metadata.video = find_video(tail, xmp);
  if (!metadata.video.empty() && samsung_bytes > metadata.video.size()) {
    metadata.video_preamble = tail.last(samsung_bytes).first(samsung_bytes - metadata.video.size());
  }
  tail = tail.first(tail.size() - metadata.video.size() - metadata.video_preamble.size());
  if (!is_padding(tail)) unknown_bytes += tail.size();
  if (unknown_bytes > 0) {
    metadata.uncarried.push_back(std::to_string(unknown_bytes) + " bytes after the image");
  }
  note_missing(file, images.size(), xmp, metadata);
}

ByteSpan find_gain_map(ByteSpan file) {
  if (!may_have_gain_map(file)) return {};
  return gain_map_among(file, further_images(file, first_image(file).size()));
}

Promised promised_beyond(ByteSpan file) {
  if (!starts_as_jpeg(file) || first_image(file).size() < file.size() ||
      as_text(file).ends_with("\xFF\xD9")) {
    return {};
  }
  auto xmp = parse_xml(as_text(find_segment(file, kXmp)));
  return {mentions_gain_map(file) || !find_segment(file, kAppleGainCurve).empty(),
          xmp && stated_video_bytes(*xmp) > 0};
}

void restate_video_offset(Bytes& file, size_t video_start) {
  for (const ByteSpan block : jpeg::find_samsung_trailer(file).contents) {
    // Then the video's offset and its size.
    if (block.size() == 12 && as_text(block).starts_with("mpv2")) {
      write_integer(file, block.data() - file.data() + 4, 4, video_start);
    }
  }
}

}  // namespace tessera::formats::metadata
