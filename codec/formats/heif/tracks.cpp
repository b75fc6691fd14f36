#include "codec/formats/heif/tracks.h"

#include <algorithm>
#include <array>

#include "codec/formats/parsing/integers.h"

namespace tessera::formats::heif {
namespace {

// Of one box. A track has a dozen at most.
constexpr size_t kMostChildren = 64;

std::vector<Box> children_of(ByteSpan body) {
  std::vector<Box> children;
  Cursor in(body);
  while (children.size() < kMostChildren) {
    const auto box = in.box();
    if (!box) break;
    children.push_back(*box);
  }
  return children;
}

// The body of the box at the end of `path`; empty if there is none.
ByteSpan descend(ByteSpan body, std::initializer_list<std::string_view> path) {
  for (const std::string_view type : path) {
    const std::vector<Box> children = children_of(body);
    const auto found = std::ranges::find(children, type, &Box::type);
    body = found == children.end() ? ByteSpan() : found->body;
  }
  return body;
}

bool holds_pictures(ByteSpan track) {
  const std::string_view handler = as_text(descend(track, {"mdia", "hdlr"}));
  const std::string_view type = handler.substr(std::min<size_t>(handler.size(), 8), 4);
  return type == "pict" || type == "auxv" || type == "vide";
}

// A track states its turn as a matrix, and an item as "imir" and "irot" boxes.
void add_turn(Cursor matrix, Item& frame) {
  static constexpr std::array<uint8_t, 4> kValues = {0, 1, 2, 3};
  const auto next = [&] { return static_cast<int32_t>(matrix.integer(4)); };
  // The stored x axis ends up along (a, b), and the y axis along (c, d).
  const int64_t a = next(), b = next();
  next();
  const int64_t c = next(), d = next();
  if (a * d < b * c) frame.properties.push_back({"imir", ByteSpan(kValues).first(1)});
  const size_t quarters = b < 0 ? 1 : b > 0 ? 3 : a < 0 ? 2 : 0;
  if (quarters > 0) frame.properties.push_back({"irot", ByteSpan(kValues).subspan(quarters, 1)});
}

void read_header(Cursor in, Item& frame) {
  const size_t time_bytes = in.version() == 0 ? 4 : 8;
  in.bytes(2 * time_bytes);
  frame.id = in.integer(4);
  in.bytes(4 + time_bytes + 16);
  if (!frame.property("irot") && !frame.property("imir")) add_turn(in, frame);
}

// ISO/IEC 14496-12's VisualSampleEntry.
void read_description(Cursor in, Item& frame) {
  in.bytes(8);  // the version and the count
  const auto entry = in.box();
  if (!entry) throw malformed("its track has no description");
  // "hev1" may repeat the parameter sets among the slices, where the HEVC reader looks too.
  frame.type = entry->type == "hev1" ? "hvc1" : entry->type;
  Cursor fields(entry->body);
  fields.bytes(24);
  frame.implied_size = {fields.integer(2), fields.integer(2)};
  fields.bytes(50);
  frame.properties = children_of(fields.rest());
  for (Box& property : frame.properties) {
    if (property.type == "auxi") property.type = "auxC";
  }
}

void locate_first_sample(ByteSpan file, ByteSpan table, Item& frame) {
  const ByteSpan wide_offsets = descend(table, {"co64"});
  Cursor offsets(wide_offsets.empty() ? descend(table, {"stco"}) : wide_offsets);
  Cursor sizes(descend(table, {"stsz"}));
  offsets.version();
  sizes.version();
  const uint64_t common_size = sizes.integer(4);
  if (sizes.integer(4) == 0 || offsets.integer(4) == 0) throw malformed("its track has no frames");
  const uint64_t offset = offsets.integer(wide_offsets.empty() ? 4 : 8);
  const uint64_t length = common_size != 0 ? common_size : sizes.integer(4);
  const ByteSpan rest = file.subspan(std::min<uint64_t>(offset, file.size()));
  frame.cut_off = length > rest.size();
  frame.extents = {frame.cut_off ? rest : rest.first(length)};
}

}  // namespace

std::vector<FirstFrame> read_first_frames(ByteSpan file, ByteSpan movie) {
  std::vector<FirstFrame> frames;
  for (const Box& track : children_of(movie)) {
    if (track.type != "trak" || !holds_pictures(track.body)) continue;
    Item frame;
    const ByteSpan table = descend(track.body, {"mdia", "minf", "stbl"});
    read_description(Cursor(descend(table, {"stsd"})), frame);
    read_header(Cursor(descend(track.body, {"tkhd"})), frame);
    locate_first_sample(file, table, frame);
    for (const Box& reference : children_of(descend(track.body, {"tref"}))) {
      const auto to = static_cast<uint32_t>(Cursor(reference.body).integer(4));
      frame.references.push_back({reference.type, to});
    }
    frames.push_back({std::move(frame), descend(track.body, {"meta"})});
  }
  return frames;
}

int count_frames(ByteSpan movie) {
  for (const Box& track : children_of(movie)) {
    if (track.type != "trak" || !holds_pictures(track.body)) continue;
    const ByteSpan sizes = descend(track.body, {"mdia", "minf", "stbl", "stsz"});
    return static_cast<int>(
        std::clamp<uint64_t>(metadata::read_integer(sizes, 8, 4), 1, INT32_MAX));
  }
  return 1;
}

}  // namespace tessera::formats::heif
