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
  int id = 0, property_count = 0;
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
      append(properties, property);
      append_integer(associations, 1, ++property_count);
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

}  // namespace

Bytes heif_encode(ImageView image, const std::string& flags, bool deep) {
  const std::string png = deep ? "png48:" : image.channels == 3 ? "png24:" : "";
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

Bytes heif_file(const std::vector<HeifItem>& items) {
  const std::string brand = items.back().type == "av01" ? "avif" : "heic";
  const Bytes start = heif_box("ftyp", {}, as_bytes(brand + std::string(4, '\0') + "mif1" + brand));
  Bytes data;
  for (const HeifItem& item : items) append(data, item.data);
  const size_t data_offset = start.size() + heif_index(items, 0).size() + 8;
  return joined_boxes({start, heif_index(items, data_offset), heif_box("mdat", {}, data)});
}

}  // namespace tessera::testing
