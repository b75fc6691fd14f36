#include "tests/support/heif_files.h"

#include <algorithm>

#include "codec/formats/heif/container.h"
#include "codec/formats/parsing/integers.h"
#include "codec/formats/write_image.h"
#include "tests/support/tools.h"

namespace tessera::testing {
namespace {

using formats::metadata::append_integer;

Bytes joined_boxes(std::initializer_list<Bytes> boxes) {
  Bytes all;
  for (const Bytes& box : boxes) append(all, box);
  return all;
}

Bytes heif_index(const std::vector<HeifItem>& items, size_t data_offset) {
  Bytes list, locations, references, properties, associations;
  const std::vector<int> tiles =
      items[0].type == "grid" ? items[0].references[0].second : std::vector<int>();
  std::vector<Bytes> listed;
  int id = 0;
  for (const HeifItem& item : items) {
    using namespace std::string_literals;
    const std::string names =
        item.type + '\0' + (item.type == "mime" ? "application/rdf+xml\0"s : "");
    const int hidden = std::ranges::count(tiles, id + 1) > 0 ? 1 : 0;
    append(list, heif_box("infe", {{4, 2 << 24 | hidden}, {2, ++id}, {2, 0}}, as_bytes(names)));
    append_integer(locations, 2, id);
    append_integer(locations, 4, 1);  // in this file, in one extent
    append_integer(locations, 4, data_offset);
    append_integer(locations, 4, item.data.size());
    data_offset += item.data.size();
    for (const auto& [type, targets] : item.references) {
      Bytes ids;
      for (const int target : targets) append_integer(ids, 2, target);
      append(references, heif_box(type, {{2, id}, {2, std::ssize(targets)}}, ids));
    }
    append_integer(associations, 2, id);
    append_integer(associations, 1, item.properties.size());
    for (const Bytes& property : item.properties) {
      const size_t place = std::ranges::find(listed, property) - listed.begin();
      if (place == listed.size()) append(properties, listed.emplace_back(property));
      append_integer(associations, 1, place + 1);
    }
  }
  return heif_box(
      "meta", {{4, 0}},
      joined_boxes({heif_box("hdlr", {{8, 0}, {4, 0x70696374}, {8, 0}, {5, 0}}),  // "pict"
                    heif_box("pitm", {{4, 0}, {2, 1}}), heif_box("iinf", {{4, 0}, {2, id}}, list),
                    heif_box("iloc", {{4, 0}, {2, 0x4400}, {2, id}}, locations),
                    heif_box("iref", {{4, 0}}, references),
                    heif_box("iprp", {},
                             joined_boxes({heif_box("ipco", {}, properties),
                                           heif_box("ipma", {{4, 0}, {4, id}}, associations)}))}));
}

// Its sample entry takes the item's size and its other properties.
Bytes sample_table(const HeifItem& frame, const HeifSequence& sequence, int64_t offset) {
  Bytes fields(78), sizes;
  for (Bytes property : frame.properties) {
    const std::string_view type = as_text(property).substr(4, 4);
    if (type == "ispe") {
      std::copy_n(&property[14], 2, &fields[24]);
      std::copy_n(&property[18], 2, &fields[26]);
      continue;
    }
    if (type == "auxC") property[7] = 'i';
    append(fields, property);
  }
  const int64_t bytes = std::ssize(frame.data);
  for (int i = 0; i < sequence.frames; ++i) append_integer(sizes, 4, bytes);
  const bool wide = sequence.wide_fields;
  return joined_boxes({heif_box("stsd", {{4, 0}, {4, 1}}, heif_box(frame.type, {}, fields)),
                       heif_box("stsz", {{4, 0}, {4, wide ? bytes : 0}, {4, sequence.frames}},
                                wide ? Bytes() : sizes),
                       heif_box(wide ? "co64" : "stco", {{4, 0}, {4, 1}, {wide ? 8 : 4, offset}})});
}

Bytes track_box(const HeifItem& frame, int id, const HeifSequence& sequence, int64_t offset) {
  const int time = sequence.wide_fields ? 8 : 4;
  const auto [a, b, c, d] = sequence.matrix;
  const Bytes header = heif_box("tkhd", {{1, sequence.wide_fields ? 1 : 0},
                                         {3, 1},
                                         {time, 0},
                                         {time, 0},
                                         {4, id},
                                         {4, 0},
                                         {time, 0},
                                         {8, 0},
                                         {8, 0},
                                         {4, a * 65536},
                                         {4, b * 65536},
                                         {4, 0},
                                         {4, c * 65536},
                                         {4, d * 65536},
                                         {4, 0},
                                         {8, 0},
                                         {4, 1 << 30},
                                         {8, 0}});
  Bytes references;
  for (const auto& [type, targets] : frame.references) {
    append(references, heif_box(type, {{4, targets[0]}}));
  }
  const Bytes table = heif_box("stbl", {}, sample_table(frame, sequence, offset));
  const Bytes media =
      joined_boxes({heif_box("hdlr", {{8, 0}}, as_bytes(references.empty() ? "pict" : "auxv")),
                    heif_box("minf", {}, table)});
  return heif_box(
      "trak", {},
      joined_boxes({header, heif_box("tref", {}, references), heif_box("mdia", {}, media)}));
}

}  // namespace

Bytes heif_encode(ImageView image, const std::string& flags, bool deep) {
  const std::string png = deep ? "png48:" : image.channels == 3 ? "png24:" : "";
  // Debian 12's heif-enc aborts on a deep AVIF.
  if (deep && flags.find("--avif") != std::string::npos) {
    const std::string range = flags.ends_with("full_range_flag=0") ? "limited" : "full";
    return run_tool(
        "convert in -strip png48:in.png && avifenc -d 10 -y 420 -s 9 --min 2 --max 2 -r " + range +
            " in.png out.avif >&2 && cat out.avif",
        formats::write_pnm(image));
  }
  return run_tool("convert in -strip " + png + "in.png && heif-enc -q 95 " + flags +
                      (deep ? " -b 10" : "") + " in.png -o out >&2 && cat out",
                  formats::write_pnm(image));
}

HeifItem heif_tile(ImageView image, const std::string& flags, bool deep) {
  const Bytes file = heif_encode(image, flags, deep);
  const formats::heif::Container container = formats::heif::read_container(file);
  const formats::heif::Item& coded = container.item(1);
  HeifItem tile{std::string(coded.type), {}, {}, {}};
  for (const ByteSpan extent : coded.extents) append(tile.data, extent);
  for (const char* type : {"hvcC", "av1C", "ispe"}) {
    if (const auto* box = coded.property(type))
      tile.properties.push_back(heif_box(type, {}, box->body));
  }
  return tile;
}

HeifItem heif_grid(Size size, int columns, int rows, int first_tile) {
  HeifItem grid{"grid", {0, 0}, {}, {{"dimg", {}}}};
  append_integer(grid.data, 2, (rows - 1) << 8 | (columns - 1));
  append_integer(grid.data, 4, size.width << 16 | size.height);
  grid.properties.push_back(heif_box("ispe", {{4, 0}, {4, size.width}, {4, size.height}}));
  for (int i = 0; i < columns * rows; ++i) grid.references[0].second.push_back(first_tile + i);
  return grid;
}

HeifItem heif_overlay(Size size, std::array<int, 4> fill, const std::vector<HeifLayer>& layers,
                      bool wide_fields) {
  HeifItem overlay{"iovl", {0, static_cast<uint8_t>(wide_fields)}, {}, {{"dimg", {}}}};
  const int width = wide_fields ? 4 : 2;
  for (const int sample : fill) append_integer(overlay.data, 2, sample * 257);
  for (const int side : {size.width, size.height}) append_integer(overlay.data, width, side);
  for (const HeifLayer& layer : layers) {
    for (const int offset : {layer.left, layer.top}) append_integer(overlay.data, width, offset);
    overlay.references[0].second.push_back(layer.item);
  }
  overlay.properties.push_back(heif_box("ispe", {{4, 0}, {4, size.width}, {4, size.height}}));
  return overlay;
}

HeifItem heif_with(HeifItem item, const std::vector<Bytes>& properties) {
  item.properties.insert(item.properties.end(), properties.begin(), properties.end());
  return item;
}

HeifItem heif_auxiliary(HeifItem image, std::string_view urn, int owner) {
  image.properties.push_back(heif_auxiliary_box(urn));
  image.references.push_back({"auxl", {owner}});
  return image;
}

Bytes heif_box(std::string_view type, std::initializer_list<std::pair<int, int64_t>> fields,
               ByteSpan rest) {
  Bytes box(4);
  append(box, as_bytes(type));
  for (const auto& [width, value] : fields) append_integer(box, width, value);
  append(box, rest);
  formats::metadata::write_integer(box, 0, 4, box.size());
  return box;
}

Bytes heif_auxiliary_box(std::string_view urn) {
  return heif_box("auxC", {{4, 0}}, as_bytes(std::string(urn) + '\0'));
}

Bytes heif_nclx_box(int primaries, int transfer, int matrix, bool full_range) {
  return heif_box(
      "colr",
      {{4, 0x6E636C78}, {2, primaries}, {2, transfer}, {2, matrix}, {1, full_range ? 0x80 : 0}});
}

Bytes heif_crop_box(Size whole, int left, int top, Size size) {
  return heif_box("clap", {{4, size.width},
                           {4, 1},
                           {4, size.height},
                           {4, 1},
                           {4, 2 * left + size.width - whole.width},
                           {4, 2},
                           {4, 2 * top + size.height - whole.height},
                           {4, 2}});
}

Bytes heif_sequence(const HeifSequence& sequence) {
  Bytes file = heif_box("ftyp", {{4, 0x6D736631}, {4, 0}},  // "msf1"
                        as_bytes(sequence.tracks[0].type == "av01" ? "avis" : "hevc"));
  if (sequence.has_empty_meta) append(file, heif_box("meta", {{4, 0}}));
  Bytes data, tracks;
  int id = 0;
  for (const HeifItem& frame : sequence.tracks) {
    append(tracks, track_box(frame, ++id, sequence, std::ssize(file) + 8 + std::ssize(data)));
    for (int i = 0; i < sequence.frames; ++i) append(data, frame.data);
  }
  return joined_boxes({file, heif_box("mdat", {}, data), heif_box("moov", {}, tracks)});
}

Bytes heif_file(const std::vector<HeifItem>& items) {
  const std::string brand = items.back().type == "av01" ? "avif" : "heic";
  const Bytes start = heif_box("ftyp", {}, as_bytes(brand + std::string(4, '\0') + "mif1" + brand));
  Bytes data;
  for (const HeifItem& item : items) append(data, item.data);
  const size_t data_offset = start.size() + heif_index(items, 0).size() + 8;
  return joined_boxes({start, heif_index(items, data_offset), heif_box("mdat", {}, data)});
}

}  // namespace tessera::testing
